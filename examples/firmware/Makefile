# `make run` builds an image that links no library, and runs it under qemu-user.

GFSMITH ?= gfsmith
CC = arm-none-eabi-gcc
CFLAGS = -mcpu=cortex-m4 -mthumb -O2 -std=c99 -Wall -Wextra -ffreestanding

run: firmware.elf
	qemu-arm firmware.elf && echo passed

firmware.elf: main.c gcm.h
	$(CC) $(CFLAGS) -nostdlib main.c gcm_test.c -o $@

gcm.h: field.toml
	$(GFSMITH) gen field.toml --lang c --name gcm

clean:
	rm -f firmware.elf gcm.h gcm_test.c

.PHONY: run clean
