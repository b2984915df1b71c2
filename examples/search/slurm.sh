#!/usr/bin/env bash
# One shard of a search for self-dual bases, as a task of a Slurm job array.
#
#   job=$(sbatch --parsable --array=1-256 slurm.sh 2 79 256)
#   sbatch --dependency="afterok:$job" --wrap 'gfsmith search merge shards/2-79-*-of-256.json > lightest.toml'
#
# Slurm puts a task that is pre-empted back in the queue, and it resumes from its checkpoint, which
# is at most a few seconds old. For a task that ran out of time, submit its number again.
#SBATCH --job-name=self-dual
#SBATCH --cpus-per-task=8
#SBATCH --mem=1G
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
q=$1 degree=$2 shards=$3 shard=$SLURM_ARRAY_TASK_ID

mkdir -p shards
RAYON_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1} exec gfsmith search self-dual --q "$q" --degree "$degree" \
    --shard "$shard/$shards" --checkpoint "shards/$q-$degree-$shard-of-$shards.json"
