# make -j4 [IDEAL=FILE] [PARTS=N]
# A share is written whole or not at all, so after a kill make redoes only those that were lost.
IDEAL ?= ../systems/gkz-pentagon.wc
PARTS ?= 4
THREADS ?= 1
OUT ?= out

SHARES := $(foreach k,$(shell seq $(PARTS)),$(OUT)/part-$k-of-$(PARTS))

$(OUT)/connection.wc: $(SHARES)
	wc-merge -o $@ $^

$(OUT)/part-%-of-$(PARTS): $(IDEAL)
	@mkdir -p $(OUT)
	wc-pfaff -j $(THREADS) --part $*/$(PARTS) -o $@ $<
