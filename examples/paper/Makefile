# The results of Görlach et al., "Connection Matrices in Macaulay2" (arXiv:2504.01362).
# `make` writes each to out/. The tools must be on the PATH.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
.DELETE_ON_ERROR:

SYSTEMS := ../systems
RUNNING := $(SYSTEMS)/running-w21.wc

all: $(addprefix out/,weyl-groebner.wc groebner.wc standard.wc standard-w12.wc normal-form.wc \
	remainder.wc connection.wc connection.tex gauge.wc gauged.wc companion.wc eps-ode.wc \
	cosmo.wc cosmo-eps.wc)
.PHONY: all clean

out:
	mkdir -p $@

# The running example

out/weyl-groebner.wc: $(RUNNING) | out
	wc-gb --weyl $< -o $@
out/groebner.wc: $(RUNNING) | out
	wc-gb $< -o $@
out/standard.wc: out/groebner.wc
	wc-stdmon $< -o $@
out/standard-w12.wc: $(RUNNING) | out
	wc-stdmon -w 1,2 $< -o $@
out/normal-form.wc: out/groebner.wc
	wc-nf -e 'dx*dy' $< -o $@
out/remainder.wc: | out
	echo 'x*dx + y*dy + 1' | wc-nf -w 2,1 --divide -e dx -o $@
out/connection.wc: out/standard.wc
	wc-pfaff $< | wc-integrable --exact --pass -o $@
out/connection.tex: out/connection.wc
	wc-pfaff --form --to latex $< -o $@
out/gauge.wc: out/connection.wc
	wc-gauge --basis '1, dx' --print-matrix $< -o $@
out/gauged.wc: out/connection.wc out/gauge.wc
	wc-gauge --matrix out/gauge.wc $< | wc-verify --pass -o $@

# Two ordinary differential equations

out/companion.wc: $(SYSTEMS)/companion.wc | out
	wc-pfaff $< -o $@
out/eps-ode.wc: $(SYSTEMS)/eps-ode.wc | out
	wc-pfaff --basis '1, dx/eps' $< | wc-epsfac --pass -o $@

# The cosmological correlator

out/cosmo.wc: $(SYSTEMS)/cosmo2.wc | out
	wc-pfaff --basis '1, dx, dy, dx*dy' $< -o $@
out/cosmo-eps.wc: out/cosmo.wc cosmo2-gauge.wc
	wc-gauge --matrix cosmo2-gauge.wc $< | wc-epsfac --power 1 --pass -o $@

clean:
	$(RM) -r out
