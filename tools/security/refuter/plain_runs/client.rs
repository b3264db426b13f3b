//! Ways to call the functions that a program returns, since a plain run alone stops short of them.

use whr_relations::Judgment;
use whr_spec::{Arrow, Context, Expr, Layout, Policy, Shape, Signature, Term, Type, Var};

const MOST_CLIENTS: usize = 8;
const MOST_CALLS: usize = 4;
/// How many parts of the result's type are looked at in search of functions.
const MOST_PARTS: usize = 64;

/// One thing to do with a value.
#[derive(Clone, Debug)]
pub enum Use {
    First,
    Second,
    /// Call it, with the arrow's locks open, on the value of this new input.
    Call(Var, Arrow),
}

/// What is done with a program's result, such as `snd result argument`. By default, nothing.
#[derive(Clone, Debug, Default)]
pub struct Client {
    pub uses: Vec<Use>,
    /// The type of what the last use gives.
    ty: Option<Type>,
}

impl Client {
    /// A client for each function that can be got out of a `ty`, the nearest first. They go only
    /// through values whose policy passes `may_use`, and their inputs are not in `context`.
    pub fn all(
        signature: &Signature,
        context: &Context,
        ty: &Type,
        may_use: impl Fn(&Policy) -> bool,
    ) -> Vec<Self> {
        let mut reached = vec![(Vec::new(), ty.clone())];
        for index in 0..MOST_PARTS {
            let Some((uses, ty)) = reached.get(index).cloned() else { break };
            let then = |last, ty| ([uses.as_slice(), &[last]].concat(), ty);
            let calls = uses.iter().filter(|it| matches!(it, Use::Call(..))).count();
            match signature.layout(ty.shape()) {
                _ if !may_use(ty.policy()) => {}
                Layout::Product(first, second) => {
                    reached.extend([then(Use::First, first), then(Use::Second, second)]);
                }
                Layout::Arrow(arrow) if calls < MOST_CALLS => {
                    // No file can spell this name, so it neither captures nor is captured.
                    let argument = Var::new(&format!("#argument{index}"))
                        .avoiding(|x| context.variables.contains_key(&x));
                    reached.push(then(Use::Call(argument, arrow.clone()), arrow.result));
                }
                _ => {}
            }
        }
        let calls =
            reached.into_iter().filter(|(uses, _)| matches!(uses.last(), Some(Use::Call(..))));
        calls.map(|(uses, ty)| Self { uses, ty: Some(ty) }).take(MOST_CLIENTS).collect()
    }

    /// Whether this client only peels `λ`s off `term` and is left with another, as one call of
    /// `λx. λy. e` is. Its runs then show nothing, from any start.
    pub fn stops_at_a_function(&self, term: &Term) -> bool {
        let reached = self.uses.iter().try_fold(term, |term, step| match (step, term.expr()) {
            (Use::Call(..), Expr::Lambda(_, body)) => Some(body),
            _ => None,
        });
        reached.is_some_and(|term| matches!(term.expr(), Expr::Lambda(..)))
    }

    /// `context` with this client's arguments.
    pub fn bind(&self, context: &Context) -> Context {
        self.uses.iter().fold(context.clone(), |context, step| match step {
            Use::Call(x, arrow) => context.bind(*x, &arrow.argument),
            _ => context,
        })
    }

    fn apply(&self, term: Term) -> Term {
        self.uses.iter().fold(term, |term, step| match step {
            Use::First => Expr::Fst(term).into(),
            Use::Second => Expr::Snd(term).into(),
            Use::Call(x, arrow) => {
                let function = Var::new("#function");
                let call = Term::app(Term::var(function), Term::var(*x));
                let call = arrow.locks.iter().fold(call, |e, lock| Expr::Opened(lock, e).into());
                Term::app(Term::lambda(function, call), term)
            }
        })
    }

    /// The program and then this client, as one program.
    pub fn after(&self, Judgment { context, term, ty }: &Judgment) -> Judgment {
        let ty = self.ty.as_ref().unwrap_or(ty).clone();
        Judgment { context: self.bind(context), term: self.apply(term.clone()), ty }
    }

    /// The program, and then a call of each public function that it returns, twice round so that
    /// each also comes after each other. `None` if it returns none.
    pub fn calling_all(signature: &Signature, judgment: &Judgment) -> Option<Judgment> {
        // Calling a secret function is no fair test: which one it is may show.
        let is_public = |policy: &Policy| policy == signature.bot();
        let clients = Self::all(signature, &judgment.context, &judgment.ty, is_public);
        let module = Var::new("#module");
        let (mut term, mut ty) = (Term::unit(), signature.public(Shape::Unit));
        for client in clients.iter().chain(&clients).rev() {
            term = Term::pair(client.apply(Term::var(module)), term);
            ty = signature.public(Shape::Product(client.ty.clone()?, ty));
        }
        let context = clients.iter().fold(judgment.context.clone(), |at, it| it.bind(&at));
        let term = Term::app(Term::lambda(module, term), judgment.term.clone());
        (!clients.is_empty()).then_some(Judgment { context, term, ty })
    }
}
