#!/usr/bin/env bash
# Install what is missing to build the package ("build"), to use it from R ("r-user"), to run the
# R tests ("r") or to test the Windows build ("windows").
# Without apt, say what to install.
set -euo pipefail

missing=()
if [ "$1" = build ]; then
  command -v c++ >/dev/null || missing+=(g++)
  "${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
elif [ "$1" = r-user ]; then
  command -v R >/dev/null || missing+=(r-base-core)
  if command -v apt-get >/dev/null && ! Rscript -e 'library(reticulate)' >/dev/null 2>&1; then
    missing+=(r-cran-reticulate)
  fi
elif [ "$1" = windows ]; then
  command -v x86_64-w64-mingw32-g++-posix >/dev/null || missing+=(g++-mingw-w64-x86-64-posix)
  command -v wine >/dev/null || missing+=(wine wine64)
  command -v cmake >/dev/null || missing+=(cmake)
else
  command -v R >/dev/null || missing+=(r-base-core)
  command -v qpdf >/dev/null || missing+=(qpdf) # R CMD check --as-cran wants it for any vignette
  # rpy2 is compiled against R's and Python's headers.
  if command -v dpkg >/dev/null; then
    for package in r-base-dev libffi-dev libtirpc-dev python3-dev; do
      dpkg -s "$package" >/dev/null 2>&1 || missing+=("$package")
    done
  fi
  have=" $(Rscript -e 'cat(.packages(TRUE))' 2>/dev/null || true) "
  for package in FNN energy mvtnorm MASS sn goftest reticulate testthat broom tibble lintr roxygen2 \
    zoo xts tseries evd fitdistrplus bit64 survival lme4 nlme mgcv glmmTMB timeSeries \
    ggplot2 knitr markdown; do
    [[ $have == *" $package "* ]] || missing+=("r-cran-$(tr A-Z a-z <<<"$package")")
  done
fi
[ ${#missing[@]} -gt 0 ] || exit 0

if ! command -v apt-get >/dev/null; then
  echo "Please install what Debian calls ${missing[*]} (r-cran-* are packages on CRAN)." >&2
  exit 1
fi
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
