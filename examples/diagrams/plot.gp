# The kite is the last of the eight masters. The table's first line names the columns.
set terminal svg size 640,400 background "white"
set datafile separator tab
set datafile commentschars ""
set xlabel "s"
set ylabel "kite"
set grid
set key bottom right
plot "out/kite.tsv" using "re:s":"re:F8:eps^0" with lines linewidth 2 title "real part", \
     "" using "re:s":"im:F8:eps^0" with lines linewidth 2 title "imaginary part"
