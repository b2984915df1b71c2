//: PLANES
/*
 * Transposes bytes. Each round interleaves the first half of `count` lanes with the second, which
 * rotates the bits of every byte's index left by one.
 */
#define GFSMITH2_RIFFLE(v, lanes, count, rounds) \
    GFSMITH2_EACH(turn, rounds) { \
        v##_lane old[count]; \
        GFSMITH2_EACH(i, count) old[i] = (lanes)[i]; \
        GFSMITH2_EACH(i, count / 2) { \
            (lanes)[2 * i] = v##_zip_l(old[i], old[i + count / 2]); \
            (lanes)[2 * i + 1] = v##_zip_h(old[i], old[i + count / 2]); \
        } \
    }

/* Planes `first` and up of a result, `count` of them. They share the work on each nibble. */
#define GFSMITH2_MAP_PLANES(v, tables, bytes, first, count) \
    { \
        v##_lane sums[8]; \
        GFSMITH2_EACH(i, 8) sums[i] = v##_make(0, 0); \
        for (size_t j = 0; j < bytes; j++) \
            GFSMITH2_EACH(i, count) { \
                const uint64_t *row = tables + 4 * ((first + i) * bytes + j); \
                const v##_lane low = v##_lookup(cpu, planes[j], v##_entry(row, 0)); \
                sums[i] = v##_xor(sums[i], v##_xor(low, v##_lookup(cpu, v##_shr(planes[j], 4), v##_entry(row, 1)))); \
            } \
        GFSMITH2_EACH(i, count) mapped[first + i] = sums[i]; \
    }

/*
 * r = a linear map of 16 elements, each of `columns` times `count` bytes, of which `bytes` can be
 * set. A plane holds one byte of every element, so a shuffle looks up one nibble of all 16.
 */
#define GFSMITH2_APPLY_PLANES(v, r, tables, a, columns, count, bytes) \
    do { \
        v##_lane planes[columns * count], mapped[columns * count], lanes[count]; \
        for (size_t c = 0; c < columns; c++) { \
            GFSMITH2_EACH(l, count) lanes[l] = v##_load(a, l * columns + c); \
            if (count == 2) { /* Sorting each lane's bytes into even and odd takes half the shuffles. */ \
                const v##_lane sort = v##_make(0x0e0c0a0806040200u, 0x0f0d0b0907050301u); \
                const v##_lane first = v##_permute(cpu, lanes[0], sort), second = v##_permute(cpu, lanes[count - 1], sort); \
                lanes[0] = v##_pack_ll(first, second), lanes[count - 1] = v##_pack_hh(first, second); \
            } else GFSMITH2_RIFFLE(v, lanes, count, 4) \
            GFSMITH2_EACH(l, count) planes[c * count + l] = lanes[l]; \
        } \
        for (size_t first = 0; first + 8 <= bytes; first += 8) GFSMITH2_MAP_PLANES(v, tables, bytes, first, 8) \
        GFSMITH2_MAP_PLANES(v, tables, bytes, bytes / 8 * 8, bytes % 8) \
        GFSMITH2_EACH(l, columns * count - bytes) mapped[bytes + l] = v##_make(0, 0); \
        for (size_t c = 0; c < columns; c++) { \
            GFSMITH2_EACH(l, count) lanes[l] = mapped[c * count + l]; \
            GFSMITH2_RIFFLE(v, lanes, count, (count > 1) + (count > 2) + (count > 4) + (count > 8)) \
            GFSMITH2_EACH(l, count) v##_store(r, l * columns + c, lanes[l]); \
        } \
    } while (0)
