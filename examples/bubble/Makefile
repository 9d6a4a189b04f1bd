# A Feynman integral as a series in eps, below and above its threshold at s = 4.
# The only input is the tadpole: that the bubble is regular at s = 0 fixes the rest.
.DELETE_ON_ERROR:
.PHONY: all clean

SOLVE := wc-solve --eps-order 4

all: out/below.txt out/above.txt

out/below.txt: bubble.wc
	mkdir -p out
	$(SOLVE) --start s=0 --values 'Gamma(eps), ?' --end s=2 --digits 40 $< -o $@

# One result starts the next, with its errors. Feynman's prescription is s + i0.
out/above.txt: bubble.wc out/below.txt
	$(SOLVE) --start s=2 --values-file out/below.txt --end s=10 --i0 s --digits 30 $< -o $@

clean:
	rm -rf out
