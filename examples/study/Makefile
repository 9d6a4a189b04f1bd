# A study of Gauss's hypergeometric function, as it might be kept beside an article.
# The files in results/ are what the article prints. `make` fails if any of them is wrong.
SHELL := bash
.SHELLFLAGS := -o pipefail -c

check: connection canonical equation
.PHONY: check connection canonical equation

# The stored connection belongs to our ideal, in the basis that it states.
connection:
	wc-equal gauss.wc results/connection.wc
	wc-verify --exact results/connection.wc

# With these parameters the stored gauge matrix leads to the stored canonical form.
canonical:
	wc-subst -s a=eps -s b=2*eps -s c=1+4*eps results/connection.wc \
		| wc-gauge --matrix results/gauge.wc | wc-epsfac --power 1 --pass \
		| wc-equal - results/canonical.wc

# The stored equation is that of the second unknown.
equation:
	wc-ode --var x --component 2 results/connection.wc | wc-equal - results/derivative.wc
