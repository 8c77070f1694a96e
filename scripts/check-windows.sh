#!/usr/bin/env bash
# Cross-compile the native library with mingw-w64, and run the C tests under Wine.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
build=$root/build/windows
tools=x86_64-w64-mingw32
export WINEPREFIX=$build/wine WINEDEBUG=-all

cmake -S "$root" -B "$build" -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_BUILD_TYPE=Release \
  -DCMAKE_CXX_COMPILER=$tools-g++-posix -DRS_STRICT=ON >/dev/null
cmake --build "$build" --parallel 2 >/dev/null
cd "$build"

# A user's machine has none of the compiler's own libraries.
needed=$($tools-objdump -p librenyistats.dll | sed -n 's/.*DLL Name: //p' | grep -viE 'kernel32|msvcrt|api-ms' || true)
[ -z "$needed" ] || { echo "the library needs $needed" >&2; exit 1; }

for program in example stress; do
  $tools-gcc-posix -std=c99 -O1 -Wall -Wextra -Werror -I"$root/renyistats/core/native" \
    "$root/tests/c/$program.c" librenyistats.dll -o $program.exe
  wine $program.exe | tr -d '\r' >$program.out
done
grep trials stress.out
diff example.out "$root/tests/c/example.out"
echo "ok: the example and the stress test pass under Wine"
