//! The e-graph: terms as `egg` nodes, the rewrites as `egg` rules, and `egg`'s explanations.
//!
//! Variables keep their names. A rewrite holds whatever its free variables stand for, so terms from
//! different scopes can share a class; extraction guards `return-unit`, which rests on a type.
//! A rule is matched only at the sites on the agenda, where extraction has found no term that will do.

use super::rewrites::{Rewrite, Site};
use egg::{
    Analysis, Applier, DidMerge, EGraph, Id, Language, PatternAst, RewriteScheduler, SearchMatches,
    Searcher, Subst, Symbol, TreeTerm,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use whr_spec::{Term, deep};

pub type Graph = EGraph<ENode, Terms>;

/// Any construct of the calculus, known only by a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ENode {
    construct: usize,
    subterms: Vec<Id>,
}

impl Language for ENode {
    type Discriminant = usize;

    fn discriminant(&self) -> usize {
        self.construct
    }

    fn matches(&self, other: &Self) -> bool {
        self.construct == other.construct
    }

    fn children(&self) -> &[Id] {
        &self.subterms
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.subterms
    }
}

/// A member of a class that extraction should look at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct OfferedTerm {
    pub term: Term,
    pub from: Term,
    /// `None` if `term` is the simplest form of `from`, which may take many rewrites.
    pub by: Option<Rewrite>,
}

/// A site at which a rule is to be applied in the coming iteration.
struct ScheduledSite {
    site: Site,
    is_offered: bool,
}

/// The analysis, which keeps each class's offers.
#[derive(Default)]
pub struct Terms {
    /// Each construct, with its binders, locks and types, and `()` for every subterm.
    constructs: FxHashMap<Term, usize>,
    /// Each term's own node. An explanation runs between two nodes, not between their classes.
    ids: FxHashMap<Term, Id>,
    agenda: FxHashMap<Rewrite, FxHashMap<Id, Vec<ScheduledSite>>>,
    offered: FxHashSet<OfferedTerm>,
}

impl Analysis<ENode> for Terms {
    type Data = Vec<OfferedTerm>;

    fn make(_: &mut Graph, _: &ENode, _: Id) -> Vec<OfferedTerm> {
        Vec::new()
    }

    fn merge(&mut self, offers: &mut Vec<OfferedTerm>, more: Vec<OfferedTerm>) -> DidMerge {
        // The merged list is longer than each side's unless the other side's was empty.
        let changed = DidMerge(!more.is_empty(), !offers.is_empty());
        offers.extend(more);
        changed
    }
}

pub fn add(graph: &mut Graph, term: &Term) -> Id {
    if let Some(id) = graph.analysis.ids.get(term) {
        return *id;
    }
    let subterms = deep(|| term.expr().subterms().map(|(_, inner)| add(graph, inner)).collect());
    let (constructs, hollow) =
        (&mut graph.analysis.constructs, term.map_subterms(|_| Term::unit()));
    let next = constructs.len();
    let construct = *constructs.entry(hollow).or_insert(next);
    let id = graph.add_uncanonical(ENode { construct, subterms });
    graph.analysis.ids.insert(term.clone(), id);
    id
}

/// Has the next iteration apply `rewrite` at `site`.
pub fn schedule(graph: &mut Graph, rewrite: Rewrite, site: Site, is_offered: bool) {
    let id = add(graph, &site.term);
    let tasks = graph.analysis.agenda.entry(rewrite).or_default();
    tasks.entry(id).or_default().push(ScheduledSite { site, is_offered });
}

/// Adds the offer to the class of its term. That becomes the class of `offer.from` once the rules
/// have shown the two equal, and only then does extraction see it.
pub fn offer(graph: &mut Graph, offer: OfferedTerm) {
    let id = add(graph, &offer.term);
    if graph.analysis.offered.insert(offer.clone()) {
        graph[id].data.push(offer);
    }
}

pub fn rules() -> Vec<egg::Rewrite<ENode, Terms>> {
    let rule = |rewrite: &Rewrite| egg::Rewrite::new(rewrite.name(), *rewrite, *rewrite).ok();
    Rewrite::ALL.iter().filter_map(rule).collect()
}

fn site_variable() -> egg::Var {
    egg::Var::from_u32(0)
}

impl Rewrite {
    fn sites(self, graph: &Graph) -> impl Iterator<Item = SearchMatches<'static, ENode>> {
        let tasks = graph.analysis.agenda.get(&self).into_iter().flat_map(FxHashMap::keys);
        tasks.map(|id| {
            let mut subst = Subst::default();
            subst.insert(site_variable(), *id);
            SearchMatches { eclass: graph.find(*id), substs: vec![subst], ast: None }
        })
    }
}

impl Searcher<ENode, Terms> for Rewrite {
    fn search_with_limit(&self, graph: &Graph, limit: usize) -> Vec<SearchMatches<'_, ENode>> {
        self.sites(graph).take(limit).collect()
    }

    fn search_eclass_with_limit(
        &self,
        graph: &Graph,
        eclass: Id,
        limit: usize,
    ) -> Option<SearchMatches<'_, ENode>> {
        let here = self.sites(graph).filter(|site| site.eclass == eclass);
        let substs = Vec::from_iter(here.flat_map(|site| site.substs).take(limit));
        (!substs.is_empty()).then_some(SearchMatches { eclass, substs, ast: None })
    }

    fn vars(&self) -> Vec<egg::Var> {
        vec![site_variable()]
    }
}

impl Applier<ENode, Terms> for Rewrite {
    fn apply_one(
        &self,
        graph: &mut Graph,
        _: Id,
        subst: &Subst,
        _: Option<&PatternAst<ENode>>,
        name: Symbol,
    ) -> Vec<Id> {
        let (from, mut merged) = (subst[site_variable()], Vec::new());
        let tasks = graph.analysis.agenda.get_mut(self).and_then(|tasks| tasks.remove(&from));
        for ScheduledSite { site, is_offered } in tasks.into_iter().flatten() {
            for term in self.apply(&site) {
                let to = add(graph, &term);
                merged.extend(graph.union_trusted(from, to, name).then_some(to));
                if is_offered {
                    offer(graph, OfferedTerm { term, from: site.term.clone(), by: Some(*self) });
                }
            }
        }
        merged
    }
}

/// Applies every rule in every iteration. Only extraction knows whether it will ask for more.
pub struct UntilExtracted;

impl RewriteScheduler<ENode, Terms> for UntilExtracted {
    fn can_stop(&mut self, _: usize) -> bool {
        false
    }
}

/// The rewrites in `egg`'s proof that two terms are equal, each with its number of distinct uses,
/// in the order of their first. `None` if the graph does not have them equal.
pub fn explain(graph: &mut Graph, from: &Term, to: &Term) -> Option<Vec<(Rewrite, usize)>> {
    let ends = [add(graph, from), add(graph, to)];
    graph.rebuild();
    if graph.find(ends[0]) != graph.find(ends[1]) {
        return None;
    }
    // `egg` builds and drops a proof by plain recursion, a few frames for each level of a term.
    let stack = (32 << 20) + 2048 * from.depth().max(to.depth());
    Some(stacker::grow(stack, || {
        uses(&graph.explain_id_equivalence(ends[0], ends[1]).explanation_trees)
    }))
}

fn uses(proof: &[Rc<TreeTerm<ENode>>]) -> Vec<(Rewrite, usize)> {
    let mut pending = Vec::from_iter(proof.iter().rev());
    let (mut seen, mut used) = (FxHashSet::default(), Vec::<(Rewrite, usize)>::new());
    while let Some(step) = pending.pop() {
        if !seen.insert(Rc::as_ptr(step)) {
            continue;
        }
        let name = step.forward_rule.or(step.backward_rule).map(|name| name.as_str());
        if let Some(rewrite) = Rewrite::ALL.iter().find(|rewrite| Some(rewrite.name()) == name) {
            match used.iter_mut().find(|(known, _)| known == rewrite) {
                Some((_, count)) => *count += 1,
                None => used.push((*rewrite, 1)),
            }
        }
        pending.extend(step.child_proofs.iter().flatten().rev());
    }
    used
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merge_reports_which_side_has_changed() {
        let offers = |count: u8| {
            let offer = |n| OfferedTerm { term: Term::nat(n), from: Term::unit(), by: None };
            Vec::from_iter((0..count).map(offer))
        };
        for (ours, theirs) in [(0, 0), (0, 2), (1, 0), (1, 2)] {
            let mut merged = offers(ours);
            let DidMerge(first, second) = Terms::default().merge(&mut merged, offers(theirs));
            assert_eq!((first, second), (merged != offers(ours), merged != offers(theirs)));
        }
    }
}
