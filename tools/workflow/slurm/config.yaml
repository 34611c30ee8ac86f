# For Snakemake 7. With --wait, sbatch ends as its job does, so a killed job is noticed even where
# Slurm keeps no accounts. SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT are passed on.
cluster-sync: >-
  sbatch --wait --job-name=h1-{rule} --cpus-per-task={threads} --mem={resources.mem_mb}
  --output=.snakemake/log/slurm-%j.log
default-resources:
  - mem_mb=2000
jobs: 100
restart-times: 2
rerun-incomplete: true
keep-going: true
latency-wait: 60
