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

# The extracted code, with the program that puts questions to it.
_build/driver: Extraction/Extract.vo Extraction/wire.ml Extraction/driver.ml
	mkdir -p _build
	cp Extraction/extracted.mli Extraction/extracted.ml Extraction/wire.ml Extraction/driver.ml _build
	cd _build && ocamlopt -w -a -o driver extracted.mli extracted.ml wire.ml driver.ml

clean:
	rm -f Extraction/extracted.ml Extraction/extracted.mli
	rm -rf _build .sources Makefile.coq Makefile.coq.conf .Makefile.coq.d
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

.PHONY: all clean FORCE
