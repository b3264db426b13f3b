//! What is done after `main` has ended, since a plain run alone stops short of the functions that
//! it hands out.

use crate::limits;
use crate::surface::Names;
use whr_relations::Judgment;
use whr_spec::{Context, Expr, Layout, Location, Policy, Signature, Term, Type, Var};

const MOST_CLIENTS: usize = 8;
const MOST_CALLS: usize = 4;
/// How many parts of the result's type are looked at in search of functions.
const MOST_PARTS: usize = 64;

/// One thing to do with the value at hand, which at first is the result of `main`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Use {
    Take(Pick),
    /// Call it on this, with the locks open that its type asks for.
    Call(Term),
}

/// What to go on with.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pick {
    First,
    Second,
    /// What is inside `inl`. The run is stuck if the value is an `inr`.
    Left,
    Right,
    /// What a reference points at.
    Contents,
    /// The result of `main` again.
    Main,
    /// What a declared cell holds.
    Cell(Location),
    /// A `var` or a `semantic` name, and the term that stands for it.
    Variable {
        name: Var,
        term: Term,
        ty: Type,
    },
}

/// The uses in turn, such as `snd result argument`. By default there are none.
#[derive(Clone, Debug, Default)]
pub struct Client {
    pub uses: Vec<Use>,
    /// The variables that stand for its arguments, so that each run may have its own.
    inputs: Vec<(Var, Type)>,
}

/// A term, and its type if that is known.
#[derive(Clone)]
pub struct AtHand {
    pub term: Term,
    pub ty: Option<Type>,
}

impl Pick {
    pub const OF_A_VALUE: [Self; 5] =
        [Self::First, Self::Second, Self::Left, Self::Right, Self::Contents];

    /// As `whr run --take` has it.
    pub fn spelling(&self, names: &Names) -> String {
        match self {
            Self::First => "fst".into(),
            Self::Second => "snd".into(),
            Self::Left => "inl".into(),
            Self::Right => "inr".into(),
            Self::Contents => "!".into(),
            Self::Main => "main".into(),
            Self::Cell(l) => format!("!{}", names.location(*l)),
            Self::Variable { name, .. } => name.name().into(),
        }
    }

    /// The type of this part of a `ty`. `None` if it has no such part, or this is no part of a value.
    pub fn type_within(&self, signature: &Signature, ty: &Type) -> Option<Type> {
        match (self, signature.layout(ty.shape())) {
            (Self::First, Layout::Product(part, _))
            | (Self::Second, Layout::Product(_, part))
            | (Self::Left, Layout::Sum(part, _))
            | (Self::Right, Layout::Sum(_, part))
            | (Self::Contents, Layout::Ref(part)) => Some(as_secret_as(&part, ty)),
            _ => None,
        }
    }
}

/// What comes out of a secret value is secret too.
fn as_secret_as(part: &Type, whole: &Type) -> Type {
    part.with_policy(limits::join(part.policy(), whole.policy()).unwrap_or_else(|_| Policy::top()))
}

/// No file can spell such a name, so it neither captures nor is captured.
fn own(name: &str) -> Var {
    Var::new(&format!("#{name}"))
}

impl Use {
    /// `main` is the type of the result of `main`.
    pub fn on(
        &self,
        signature: &Signature,
        context: &Context,
        main: Option<&Type>,
        AtHand { term, ty }: AtHand,
    ) -> AtHand {
        let part = match self {
            Self::Take(part) => part,
            Self::Call(argument) => return call(signature, AtHand { term, ty }, argument),
        };
        let (x, inner) = (own("part"), ty.and_then(|ty| part.type_within(signature, &ty)));
        let stuck = |side: fn(Term) -> Expr| Term::from(Expr::Fst(side(Term::var(x)).into()));
        let (term, ty) = match part {
            Pick::First => (Expr::Fst(term).into(), inner),
            Pick::Second => (Expr::Snd(term).into(), inner),
            Pick::Left => (Expr::Case(term, x, Term::var(x), x, stuck(Expr::Inr)).into(), inner),
            Pick::Right => (Expr::Case(term, x, stuck(Expr::Inl), x, Term::var(x)).into(), inner),
            Pick::Contents => (Expr::Deref(term).into(), inner),
            Pick::Main => (Term::sequence(term, Term::var(own("main"))), main.cloned()),
            Pick::Cell(l) => {
                let contents = Expr::Deref(Term::loc(*l)).into();
                (Term::sequence(term, contents), context.store.get(l).cloned())
            }
            Pick::Variable { term: value, ty, .. } => {
                (Term::sequence(term, value.clone()), Some(ty.clone()))
            }
        };
        AtHand { term, ty }
    }
}

fn call(signature: &Signature, AtHand { term, ty }: AtHand, argument: &Term) -> AtHand {
    let plainly = Term::app(term.clone(), argument.clone());
    let Some((Layout::Arrow(arrow), ty)) = ty.map(|ty| (signature.layout(ty.shape()), ty)) else {
        return AtHand { term: plainly, ty: None };
    };
    let (f, x) = (own("f"), own("x"));
    let call = Term::app(Term::var(f), Term::var(x));
    let opened = arrow.locks.iter().fold(call, |e, lock| Expr::Open(lock, e).into());
    let term = match arrow.locks.is_empty() {
        true => plainly,
        false => Term::let_in(f, term, Term::let_in(x, argument.clone(), opened)),
    };
    AtHand { term, ty: Some(as_secret_as(&arrow.result, &ty)) }
}

impl Client {
    /// A client for each function that can be got out of a `ty`, the nearest first. They go only
    /// through pairs and calls whose policy passes `may_use`, and their inputs are not in `context`.
    pub fn all(
        signature: &Signature,
        context: &Context,
        ty: &Type,
        may_use: impl Fn(&Policy) -> bool,
    ) -> Vec<Self> {
        let mut reached = vec![(Self::default(), ty.clone())];
        for index in 0..MOST_PARTS {
            let Some((client, ty)) = reached.get(index).cloned() else { break };
            let take = |part| client.clone().then(Use::Take(part));
            match signature.layout(ty.shape()) {
                _ if !may_use(ty.policy()) => {}
                Layout::Product(first, second) => {
                    reached.extend([(take(Pick::First), first), (take(Pick::Second), second)]);
                }
                Layout::Arrow(arrow) if client.inputs.len() < MOST_CALLS => {
                    let x = own(&format!("argument{index}"))
                        .avoiding(|x| context.variables.contains_key(&x));
                    reached.push((client.calling_on(x, arrow.argument), arrow.result));
                }
                _ => {}
            }
        }
        let clients = reached.into_iter().map(|(client, _)| client);
        clients
            .filter(|it| matches!(it.uses.last(), Some(Use::Call(_))))
            .take(MOST_CLIENTS)
            .collect()
    }

    /// Ever longer clients that call each public function in the `ty` that this one ends with, twice
    /// round so that each also comes after each other. This one must make no call.
    pub fn calling_in_turn(
        &self,
        signature: &Signature,
        context: &Context,
        ty: &Type,
    ) -> Vec<Self> {
        // Calling a secret function is no fair test: which one it is may show.
        let clients = Self::all(signature, context, ty, |policy| policy == signature.bot());
        let longer = |so_far: &mut Self, next: &Self| {
            let goes_back = self.uses.is_empty() && !so_far.uses.is_empty();
            so_far.uses.extend(goes_back.then_some(Use::Take(Pick::Main)));
            so_far.uses.extend(self.uses.iter().chain(&next.uses).cloned());
            so_far.inputs.extend_from_slice(&next.inputs);
            Some(so_far.clone())
        };
        clients.iter().chain(&clients).scan(Self::default(), longer).collect()
    }

    pub fn then(mut self, last: Use) -> Self {
        self.uses.push(last);
        self
    }

    /// This client, and then a call on the new input `x`.
    pub fn calling_on(mut self, x: Var, ty: Type) -> Self {
        self.inputs.push((x, ty));
        self.then(Use::Call(Term::var(x)))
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

    /// `main` and then this client, as one program.
    pub fn apply(&self, signature: &Signature, context: &Context, main: AtHand) -> AtHand {
        let result = own("main");
        let is_kept = self.uses.contains(&Use::Take(Pick::Main));
        let first = if is_kept { Term::var(result) } else { main.term.clone() };
        let last =
            self.uses.iter().fold(AtHand { term: first, ty: main.ty.clone() }, |so_far, it| {
                it.on(signature, context, main.ty.as_ref(), so_far)
            });
        if is_kept {
            AtHand { term: Term::let_in(result, main.term, last.term), ..last }
        } else {
            last
        }
    }

    /// The same for a judgment, which gains the client's inputs. `None` if a use does not suit the type.
    pub fn after(&self, signature: &Signature, judgment: &Judgment) -> Option<Judgment> {
        let Judgment { context, term, ty } = judgment;
        let main = AtHand { term: term.clone(), ty: Some(ty.clone()) };
        let AtHand { term, ty } = self.apply(signature, context, main);
        let context = self.inputs.iter().fold(context.clone(), |at, (x, ty)| at.bind(*x, ty));
        Some(Judgment { context, term, ty: ty? })
    }
}
