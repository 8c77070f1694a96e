#!/usr/bin/env bash
# Install the wheel, the source archive and the git checkout into new environments, and run the demo.
# The first Python named also runs the tests, with every dependency at its lower bound.
# Usage: scripts/check-install.sh python3.10 python3.13
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$1" -m venv tools
tools/bin/pip install --quiet build
tools/bin/python -m build --outdir dist "$root" >build.log

for python in "$@"; do
  for source in dist/*.whl dist/*.tar.gz "git+file://$root"; do
    "$python" -m venv --clear env
    env/bin/pip install --quiet "$source"
    env/bin/renyistats demo >demo.log
    echo "ok: $(env/bin/python --version), $(basename "$source")"
  done
done

"$1" -m venv --clear env
lowest=$(sed -n '/^dependencies/,/^plot/p' "$root/pyproject.toml" | grep -o '[a-z]*>=[0-9.]*' | sed 's/>=/==/')
env/bin/pip install --quiet dist/*.whl $lowest pytest polars arch scikit-learn matplotlib openpyxl pyreadstat "pyarrow<21"
cp -r "$root/tests" "$root/benchmarks" .
PYTHONPATH=. env/bin/pytest -q tests --ignore-glob='*test_r.py' \
  --ignore=tests/test_{docs,interface,parallel,ecosystem,c_interface}.py
