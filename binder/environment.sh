# Read by postBuild and by start: numba finds its cache only if both agree.
# The image is built on one machine and run on others, so the code must suit any processor.
export NUMBA_CPU_NAME=generic
export NUMBA_CACHE_DIR="$HOME/.cache/numba"
# A user has one core, however many the host shows.
export OPENBLAS_NUM_THREADS=1 LOKY_MAX_CPU_COUNT=1
