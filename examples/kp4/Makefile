# The syndrome, Chien and Forney blocks of RS(544, 514), all from field.toml.
#   make simulate   decodes corrupted words by the C model, and runs each module on the same steps
#   make prove      synthesises the logic of each block, and proves the netlist
# They need Icarus Verilog and Yosys.
GFSMITH ?= gfsmith
CFLAGS ?= -std=c99 -O1 -Wall -Wextra
EFFORT ?= 1
BLOCKS = syndromes chien forney

CLOCK_syndromes = --state s
CLOCK_chien = --state l --state w
CLOCK_forney = --stages 3 --handshake

.PHONY: all simulate prove clean
.SECONDARY:
.DELETE_ON_ERROR:

all: simulate prove
simulate: $(BLOCKS:%=simulate-%)
prove: $(BLOCKS:%=prove-%)

build/rs.h: field.toml
	$(GFSMITH) gen $< --lang c --name rs --out build

build/model: model.c build/rs.h
	$(CC) $(CFLAGS) -Ibuild -o $@ $<

build/decoded: build/model
	cd build && ./model && touch decoded

build/rs_%.v: field.toml
	$(GFSMITH) gen $< --op $* $(CLOCK_$*) --effort $(EFFORT) --lang verilog --name rs --out build

simulate-%: build/rs_%.v build/decoded
	iverilog -g2005 -o build/$*.bench $< build/rs_$*_tb.v
	vvp -n build/$*.bench +vectors=build/$*.txt

# The same logic, without its registers.
build/plain_%.v: field.toml
	$(GFSMITH) gen $< --op $* --effort $(EFFORT) --lang verilog --name plain --out build

build/%.aig: build/plain_%.v
	yosys -q -p 'read_verilog $<; synth -flatten -auto-top; aigmap; write_aiger -symbols $@'

prove-%: build/%.aig
	$(GFSMITH) verify field.toml --op $* --netlist $<

clean:
	rm -rf build
