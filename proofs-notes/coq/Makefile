# `make` checks every .v file under this folder. `make Spec/Typing.vo` checks one and what it needs.

SOURCES := $(sort $(patsubst ./%,%,$(shell find . -name '*.v' -not -path './_build/*')))

all: Makefile.coq
	@$(MAKE) --no-print-directory -f Makefile.coq

%.vo: Makefile.coq FORCE
	@$(MAKE) --no-print-directory -f Makefile.coq $@

Makefile.coq: _CoqProject .sources
	@coq_makefile -f _CoqProject $(SOURCES) -o $@

# Rewritten only when a file comes or goes.
.sources: FORCE
	@echo $(SOURCES) | cmp -s - $@ || echo $(SOURCES) > $@

clean:
	rm -rf _build .sources Makefile.coq Makefile.coq.conf .Makefile.coq.d
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

.PHONY: all clean FORCE
