# Written by `whr certify`.
# `make` builds the library and checks every file in certificates/. It leaves goals/ out.
# It needs Coq 8.16 and stdpp 1.8. On Debian 12: apt-get install coq libcoq-stdpp

SOURCES := $(sort $(shell find library certificates -name '*.v'))

all: Makefile.coq
	@$(MAKE) --no-print-directory -f Makefile.coq
	@echo "Coq accepts all $(words $(wildcard certificates/*.v)) certificates."

%.vo: Makefile.coq FORCE
	@$(MAKE) --no-print-directory -f Makefile.coq $@

Makefile.coq: _CoqProject .sources
	@command -v coqc > /dev/null || { echo "Install Coq: apt-get install coq libcoq-stdpp" >&2; exit 1; }
	@coq_makefile -f _CoqProject $(SOURCES) -o $@

# Rewritten only when a file comes or goes.
.sources: FORCE
	@echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@

.PHONY: all FORCE
