#!/bin/sh
# Fuzzes the parsers for $1 seconds. The corpus grows in .build/fuzz, where a failing input is left too.
set -eu
mkdir -p .build/fuzz/corpus
clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Isrc -Iinst/include \
  tools/fuzz_reader.cpp src/graph/*.cpp src/read/*.cpp -lz -o .build/fuzz/reader
cd .build/fuzz
printf '\000\000\000\0051,2\r\n2,3\n# note\n' >corpus/numbers
printf '\001\001\000\011from\tto\n"a ""b"""\t"c\nd"\n' >corpus/quotes
printf '\003\000\101\0031 2 0.5\n2 3 0\n' >corpus/matrix
printf '\000\000\000\007\377\376a\000,\000=\330\000\336\n\000' >corpus/utf16
printf '\003\000\201\0011 2 {"w": f(2), "x": [1]}\n2 3 {}\n' >corpus/dictionaries
printf '\003\000\000\023node [ label "a \\"b\\" c" ] # note\n' >corpus/words
./reader -max_total_time="$1" -max_len=600 -timeout=10 -print_final_stats=1 -verbosity=0 -print_funcs=0 corpus
echo "The fuzzer found nothing in $1 seconds."
