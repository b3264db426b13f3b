//! Attacks, as the records of `Certificates/Insecure.v`.

use super::derivation::Derivations;
use super::syntax::{CoqDoc, apply, list, parens, string, text};
use crate::security::certificate::attack::{
    Attack, AttackPlan, BinaryMove, Evidence, Matched, RunAction, UnaryMove, UnseenStretch,
};
use pretty::RcDoc;
use whr_spec::{Location, deep};

impl Derivations<'_> {
    pub fn attack(&mut self, attack: &Attack) -> CoqDoc {
        let syntax = self.syntax;
        let (actor, capability) = (attack.attacker.actor, attack.attacker.capability);
        let (actor, capability) = (syntax.actor(actor), syntax.locks(capability));
        let attacker =
            text(format!("{{| attacker_actor := {actor}; capability := {capability} |}}"));
        let entry = |key: String, value: CoqDoc| parens(text(format!("{key}, ")).append(value));
        let added = attack.added_cells.iter();
        let added = list(added.map(|(l, ty)| entry(syntax.location(*l), text(self.name_of(ty)))));
        let inputs = list(attack.inputs.iter().map(|(x, it)| entry(string(*x), self.evidence(it))));
        let contents = attack.contents.iter();
        let contents = list(contents.map(|(l, it)| entry(syntax.location(*l), self.evidence(it))));
        let moves = match &attack.plan {
            AttackPlan::TwoRuns(moves) => apply("TwoRuns", [self.moves(moves)]),
            AttackPlan::OneRun(moves) => {
                apply("OneRun", [list(moves.iter().map(|it| self.unary_move(it)))])
            }
        };
        let names = ["attacker", "added_cells", "inputs", "contents", "moves"];
        let fields = names.into_iter().zip([attacker, added, inputs, contents, moves]);
        let field = |(name, value)| {
            RcDoc::hardline().append(apply(format!("{name} :="), [value])).append(";")
        };
        text("{|")
            .append(RcDoc::concat(fields.map(field)).nest(2))
            .append(RcDoc::hardline())
            .append("|}")
    }

    fn evidence(&mut self, evidence: &Evidence) -> CoqDoc {
        let syntax = self.syntax;
        let mut over = |head: &str, parts: &[&Evidence]| {
            apply(head, parts.iter().map(|part| parens(deep(|| self.evidence(part)))))
        };
        match evidence {
            Evidence::Unit => text("SameUnit"),
            Evidence::Nat(n) => text(format!("SameNat {n}")),
            Evidence::Matched(cells) => text(format!(
                "Matched {} {}",
                syntax.location(cells.left),
                syntax.location(cells.right)
            )),
            Evidence::Inl(inner) => over("BothInl", &[inner]),
            Evidence::Inr(inner) => over("BothInr", &[inner]),
            Evidence::AsSeen(inner) => over("AsSeen", &[inner]),
            Evidence::Pair(first, second) => over("BothPair", &[first, second]),
            Evidence::Secret(own) => over("Secret", &[&own.left, &own.right]),
            Evidence::Typed { x, body, captured } => {
                let parts = [syntax.argument(&body.term), parens(self.write_inlined(body))];
                let function = apply(format!("Typed {}", string(*x)), parts);
                captured.iter().rev().fold(function, |inner, (y, ty, given)| {
                    let head = format!("Capture {} {}", string(*y), self.name_of(ty));
                    apply(head, [parens(self.evidence(given)), parens(inner)])
                })
            }
        }
    }

    fn fresh(fresh: Option<Location>) -> String {
        fresh.map_or("None".into(), |l| format!("(Some {}%N)", l.index()))
    }

    fn action(&mut self, action: &RunAction) -> CoqDoc {
        match action {
            RunAction::Take { steps, locks, fresh } => {
                text(format!("Take {steps} {} {}", self.syntax.locks(*locks), Self::fresh(*fresh)))
            }
            RunAction::Change(l, given) => apply(
                format!("Change {}", self.syntax.location(*l)),
                [parens(self.evidence(given))],
            ),
        }
    }

    fn stretch(&mut self, UnseenStretch { unseen, locks, fresh }: &UnseenStretch) -> CoqDoc {
        let unseen = list(unseen.iter().map(|action| self.action(action)));
        parens(apply(
            "Stretch",
            [unseen, text(self.syntax.locks(*locks)), text(Self::fresh(*fresh))],
        ))
    }

    fn matched(&mut self, (cells, ty): &Matched) -> String {
        let cells = cells.map(|l| self.syntax.location(*l));
        format!("{} {} {}", cells.left, cells.right, self.name_of(ty))
    }

    fn moves(&mut self, moves: &[BinaryMove]) -> CoqDoc {
        list(moves.iter().map(|next| match next {
            BinaryMove::Run(runs, release) => {
                let release = match release {
                    Some(given) => parens(apply("Some", [parens(self.evidence(given))])),
                    None => text("None"),
                };
                apply("Run", [self.stretch(&runs.left), self.stretch(&runs.right), release])
            }
            BinaryMove::Approach(runs) => {
                apply("Approach", [self.stretch(&runs.left), self.stretch(&runs.right)])
            }
            BinaryMove::Match(cells, given) => {
                apply(format!("Match {}", self.matched(cells)), [parens(self.evidence(given))])
            }
            BinaryMove::Store(cells, given) => {
                apply(format!("Store {}", self.matched(cells)), [parens(self.evidence(given))])
            }
            BinaryMove::Inspect(cells) => text(format!("Inspect {}", self.matched(cells))),
            BinaryMove::Enter(side) => text(format!("Enter {side:?}")),
            BinaryMove::Call(argument, locks) => {
                let locks = locks.map(|locks| text(self.syntax.locks(*locks)));
                apply("Call", [parens(self.evidence(argument)), locks.left, locks.right])
            }
        }))
    }

    fn unary_move(&mut self, next: &UnaryMove) -> CoqDoc {
        match next {
            UnaryMove::Act(action) => apply("Act", [parens(self.action(action))]),
            UnaryMove::InspectCell(l) => text(format!("InspectCell {}", self.syntax.location(*l))),
            UnaryMove::InspectUsed { cell, locks, after } => {
                let (cell, locks) = (self.syntax.location(*cell), self.syntax.locks(*locks));
                text(format!("InspectUsed {cell} {locks} {after}"))
            }
            UnaryMove::InspectResult => text("InspectResult"),
            UnaryMove::EnterValue(side) => text(format!("EnterValue {side:?}")),
            UnaryMove::CallAlone(argument) => apply("CallAlone", [parens(self.evidence(argument))]),
            UnaryMove::InItself(moves) => apply("InItself", [self.moves(moves)]),
        }
    }
}
