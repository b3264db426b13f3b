//! Attacks, as the records of `Certificates/Insecure.v`.

use super::derivation::Derivations;
use super::syntax::{Doc, apply, list, parens, string, text};
use crate::security::certificate::attack::{
    Action, Attack, Evidence, LoneMove, Matched, Move, Plan, Stretch,
};
use pretty::RcDoc;
use whr_spec::{Location, deep};

impl Derivations<'_> {
    pub fn attack(&mut self, attack: &Attack) -> Doc {
        let syntax = self.syntax;
        let (actor, capability) = (attack.attacker.actor, attack.attacker.capability);
        let (actor, capability) = (syntax.actor(actor), syntax.locks(capability));
        let attacker =
            text(format!("{{| attacker_actor := {actor}; capability := {capability} |}}"));
        let entry = |key: String, value: Doc| parens(text(format!("{key}, ")).append(value));
        let added = attack.added_cells.iter();
        let added = list(added.map(|(l, ty)| entry(syntax.location(*l), text(self.name_of(ty)))));
        let inputs = list(attack.inputs.iter().map(|(x, it)| entry(string(*x), self.evidence(it))));
        let contents = attack.contents.iter();
        let contents = list(contents.map(|(l, it)| entry(syntax.location(*l), self.evidence(it))));
        let moves = match &attack.plan {
            Plan::TwoRuns(moves) => apply("TwoRuns", [self.moves(moves)]),
            Plan::OneRun(moves) => {
                apply("OneRun", [list(moves.iter().map(|it| self.lone_move(it)))])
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

    fn evidence(&mut self, evidence: &Evidence) -> Doc {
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
                let mut bound = Vec::from_iter(syntax.program.semantic.iter().map(|it| it.name));
                let parts = [syntax.argument(&body.term), parens(self.write(body, &mut bound))];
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

    fn action(&mut self, action: &Action) -> Doc {
        match action {
            Action::Take { steps, locks, fresh } => {
                text(format!("Take {steps} {} {}", self.syntax.locks(*locks), Self::fresh(*fresh)))
            }
            Action::Change(l, given) => apply(
                format!("Change {}", self.syntax.location(*l)),
                [parens(self.evidence(given))],
            ),
        }
    }

    fn stretch(&mut self, Stretch { unseen, locks, fresh }: &Stretch) -> Doc {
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

    fn moves(&mut self, moves: &[Move]) -> Doc {
        list(moves.iter().map(|next| match next {
            Move::Run(runs, release) => {
                let release = match release {
                    Some(given) => parens(apply("Some", [parens(self.evidence(given))])),
                    None => text("None"),
                };
                apply("Run", [self.stretch(&runs.left), self.stretch(&runs.right), release])
            }
            Move::Approach(runs) => {
                apply("Approach", [self.stretch(&runs.left), self.stretch(&runs.right)])
            }
            Move::Match(cells, given) => {
                apply(format!("Match {}", self.matched(cells)), [parens(self.evidence(given))])
            }
            Move::Store(cells, given) => {
                apply(format!("Store {}", self.matched(cells)), [parens(self.evidence(given))])
            }
            Move::Inspect(cells) => text(format!("Inspect {}", self.matched(cells))),
            Move::Enter(side) => text(format!("Enter {side:?}")),
            Move::Call(argument, locks) => {
                let locks = locks.map(|locks| text(self.syntax.locks(*locks)));
                apply("Call", [parens(self.evidence(argument)), locks.left, locks.right])
            }
        }))
    }

    fn lone_move(&mut self, next: &LoneMove) -> Doc {
        match next {
            LoneMove::Act(action) => apply("Act", [parens(self.action(action))]),
            LoneMove::InspectCell(l) => text(format!("InspectCell {}", self.syntax.location(*l))),
            LoneMove::InspectUsed { cell, locks, after } => {
                let (cell, locks) = (self.syntax.location(*cell), self.syntax.locks(*locks));
                text(format!("InspectUsed {cell} {locks} {after}"))
            }
            LoneMove::InspectResult => text("InspectResult"),
            LoneMove::EnterValue(side) => text(format!("EnterValue {side:?}")),
            LoneMove::CallAlone(argument) => apply("CallAlone", [parens(self.evidence(argument))]),
            LoneMove::InItself(moves) => apply("InItself", [self.moves(moves)]),
        }
    }
}
