# For Snakemake 8 and later, which read this file in place of config.yaml. It needs PyPI's
# snakemake-executor-plugin-slurm. Add slurm_partition and slurm_account as your site requires.
executor: slurm
default-resources:
  mem_mb: 2000
  runtime: 120
jobs: 100
retries: 2
rerun-incomplete: true
keep-going: true
latency-wait: 60
