# `make run` checks and times the decoder beside libfec's. `make count` counts its instructions on a Cortex-M4.

GFSMITH ?= gfsmith
CFLAGS = -O2 -std=c99 -Wall -Wextra
BOARD = arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -ffreestanding -nostdlib -Im4

run: race
	./race

count: board-1.log board16.log
	@echo "passed: $$(($$(wc -l <board16.log) - $$(wc -l <board-1.log))) instructions"

race: race.c decoder.c host/rs.h
	$(CC) $(CFLAGS) -Ihost race.c decoder.c -lfec -o $@

board%.log: board.c decoder.c m4/rs.h
	$(BOARD) $(CFLAGS) -DERRORS=$* board.c decoder.c -o board.elf
	qemu-arm -singlestep -d exec,nochain -D $@ board.elf

host/rs.h: field.toml
	$(GFSMITH) gen field.toml --lang c --name rs --out host

m4/rs.h: field.toml
	$(GFSMITH) gen field.toml --target cortex-m4 --lang c --name rs --out m4

clean:
	rm -rf race board.elf board*.log host m4

.PHONY: run count clean
