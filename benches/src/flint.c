/* FLINT's fq_nmod and fq_zech. Every operand and result is made before anything is timed. */

#include <stdint.h>
#include <stdlib.h>

#include <flint/fq_nmod.h>
#include <flint/fq_nmod_vec.h>
#include <flint/fq_zech.h>
#include <flint/fq_zech_vec.h>

/* Each array has the first operands, the second ones, and the products. */
struct peer {
    size_t n, count;
    fq_nmod_ctx_t field;
    fq_zech_ctx_t tables;
    fq_nmod_struct *values;
    fq_zech_struct *logs;
};

/* `top` has the coordinates of x^n. */
struct peer *peer_new(int zech, uint32_t p, size_t n, const uint32_t *top, size_t count, const uint32_t *operands)
{
    struct peer *peer = flint_calloc(1, sizeof *peer);
    nmod_poly_t modulus;
    nmod_poly_init(modulus, p);
    for (size_t i = 0; i <= n; i++) nmod_poly_set_coeff_ui(modulus, i, i < n ? (p - top[i]) % p : 1);
    fq_nmod_ctx_init_modulus(peer->field, modulus, "x");
    peer->n = n;
    peer->count = count;
    peer->values = _fq_nmod_vec_init(3 * count, peer->field);
    for (size_t i = 0; i < 2 * count * n; i++) nmod_poly_set_coeff_ui(peer->values + i / n, i % n, operands[i]);
    if (zech) {
        fq_zech_ctx_init_modulus(peer->tables, modulus, "x");
        peer->logs = _fq_zech_vec_init(3 * count, peer->tables);
        for (size_t i = 0; i < 2 * count; i++) fq_zech_set_fq_nmod(peer->logs + i, peer->values + i, peer->tables);
    }
    nmod_poly_clear(modulus);
    return peer;
}

void peer_multiply(struct peer *peer)
{
    const size_t n = peer->count;
    fq_nmod_struct *values = peer->values;
    fq_zech_struct *logs = peer->logs;
    if (logs)
        for (size_t i = 0; i < n; i++) fq_zech_mul(logs + 2 * n + i, logs + i, logs + n + i, peer->tables);
    else
        for (size_t i = 0; i < n; i++) fq_nmod_mul(values + 2 * n + i, values + i, values + n + i, peer->field);
}

void peer_product(struct peer *peer, size_t i, uint32_t *coordinates)
{
    fq_nmod_struct *product = peer->values + 2 * peer->count + i;
    if (peer->logs) fq_zech_get_fq_nmod(product, peer->logs + 2 * peer->count + i, peer->tables);
    for (size_t j = 0; j < peer->n; j++) coordinates[j] = nmod_poly_get_coeff_ui(product, j);
}
