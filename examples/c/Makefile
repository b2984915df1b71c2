GFSMITH ?= gfsmith
CFLAGS ?= -O2 -Wall -Wextra

polyval: polyval.c generated/gf.h
	$(CC) $(CFLAGS) -Igenerated polyval.c -o $@

generated/gf.h: field.toml
	$(GFSMITH) gen field.toml --lang c --name gf --out generated

check: generated/gf.h
	$(CC) $(CFLAGS) generated/gf_test.c -o generated/self-test
	generated/self-test

clean:
	rm -rf polyval generated

.PHONY: check clean
