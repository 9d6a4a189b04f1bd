set terminal svg size 640,400 background "white"
set xlabel "x"
set ylabel "Pr[largest eigenvalue < x]"
set yrange [0:1.02]
set grid
unset key
plot "out/distribution.tsv" with lines linewidth 2
