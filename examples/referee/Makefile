# A referee's check of the files that come with a paper, here a made-up one in paper/.
# `make` fails at the first claim that does not hold, and the verdict says where to look.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:

RULES := --defs paper/alphabet.m

check: integrable canonical basis
.PHONY: check integrable canonical basis clean

# The paper writes dG = eps d(Atilde) G, and its file leaves the eps out.
out/canonical.wc: paper/Atilde.m paper/alphabet.m
	mkdir -p out
	wc-convert $(RULES) --factor eps $< -o $@

integrable: out/canonical.wc
	wc-integrable --exact $<
	wc-integrable --exact paper/system.m

canonical: out/canonical.wc
	wc-epsfac --power 1 $<

# The stated change of basis takes the original system to the canonical one.
basis: out/canonical.wc
	wc-gauge $(RULES) --matrix paper/basis.m paper/system.m | wc-equal - $<

clean:
	rm -rf out
