#!/usr/bin/env bash
# Runs a search for self-dual bases in shards under GNU parallel, and prints the merged result.
#
#   parallel.sh Q DEGREE SHARDS [OPTIONS OF PARALLEL]
#
# Each shard keeps its place in the folder `shards`, so the same command resumes after a stop.
# For several machines that share this folder, add `--sshloginfile hosts --workdir .`.
set -euo pipefail
q=$1 degree=$2 shards=$3
shift 3

# A shard would take every core, and parallel runs one shard on each.
mkdir -p shards
seq "$shards" | parallel --halt soon,fail=1 "$@" RAYON_NUM_THREADS=1 \
    gfsmith search self-dual --q "$q" --degree "$degree" \
    --shard "{}/$shards" --checkpoint "shards/$q-$degree-{}-of-$shards.json" >/dev/null
gfsmith search merge "shards/$q-$degree-"*"-of-$shards.json"
