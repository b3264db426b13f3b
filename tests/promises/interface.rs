//! The public functions, structs and enums of release 0.1.0. The test is that this file compiles.
//!
//! Each function is called with arguments of the types that it took then, each struct is built by a
//! literal, and each enum is built and matched in full. So a new parameter, field or variant fails
//! here, as it would in a client. Lines may be added for a later release, and none may be changed.
#![allow(dead_code, unused_must_use, clippy::all, reason = "nothing here is run")]

use num_bigint::BigUint;
use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;
use whr::Verdict;
use whr::relations::flow_locks::*;
use whr::relations::*;
use whr::semantics::*;
use whr::spec::*;

fn any<T>() -> T {
    unreachable!("nothing here is run")
}

macro_rules! functions {
    ($($($path:ident)::+($($argument:ty),*) $how:ident $result:ty;)*) => {
        fn functions() {
            $(functions!(@$how $result, $($path)::+($(any::<$argument>()),*));)*
        }
    };
    (@gives $result:ty, $call:expr) => { let _: $result = $call; };
    (@yields $item:ty, $call:expr) => { let _: Option<$item> = $call.next(); };
}

macro_rules! structs {
    ($($name:ident { $($field:ident: $ty:ty),* })*) => {
        fn structs() {
            $(let _ = $name { $($field: any::<$ty>()),* };)*
        }
    };
}

/// `and_more` marks an enum that was released as `non_exhaustive`.
macro_rules! enums {
    ($($name:ident { $($variant:ident $({ $($field:tt: $ty:ty),* })?),* } $($more:ident)?;)*) => {
        fn enums() {
            $(for built in [$($name::$variant { $($($field: any::<$ty>()),*)? }),*] {
                match built {
                    $($name::$variant { .. } => {})*
                    $($more => _ = $more,)?
                }
            })*
        }
    };
}

functions! {
    whr::parse(&str) gives Result<whr::File, whr::Error>;
    whr::check(&str, Duration) gives Result<whr::Outcome, whr::Error>;
    Attacker::all(&Signature) yields Attacker;
    Attacker::sees(Attacker, &Policy) gives bool;
    Attacker::observes(Attacker, &Signature, &Observation) gives bool;
    Attacker::holds(Attacker, LockSet) gives bool;
    Attacker::visible_locks(Attacker, &Signature, LockSet) gives LockSet;
    Attacker::low_equivalent(Attacker, &Signature, LockSet, LockSet) gives bool;
    PartialBijection::identity(Vec<Location>) gives PartialBijection;
    PartialBijection::with(&PartialBijection, Location, Location) gives Option<PartialBijection>;
    PartialBijection::contains(&PartialBijection, Location, Location) gives bool;
    PartialBijection::partner(&PartialBijection, Side, Location) gives Option<Location>;
    PartialBijection::pairs(&PartialBijection) yields (Location, Location);
    PartialBijection::is_subset(&PartialBijection, &PartialBijection) gives bool;
    Binary::expressions(&Binary<'_>, &Position) gives Truth;
    Binary::indistinguishable(&Binary<'_>, &Observation, &Observation, &World, StepIndex) gives Truth;
    Binary::irrelevant(&Binary<'_>, &Observation, &Observation, &World, StepIndex) gives Truth;
    Binary::new(Model<'_>, Attacker) gives Binary<'_>;
    Binary::attacker(&Binary<'_>) gives Attacker;
    Binary::unary(&Binary<'_>) gives &Unary<'_>;
    Binary::reached(&Binary<'_>) gives Reached;
    Binary::states(&Binary<'_>, Sides<&State>, &World, StepIndex) gives Truth;
    Binary::values(&Binary<'_>, &Term, &Term, &Type, &World, StepIndex) gives Truth;
    Binary::substitutions(&Binary<'_>, &Sides<Substitution>, &Context, &World, StepIndex) gives Truth;
    Binary::secure_at(&Binary<'_>, &Judgment, &Instance) gives Truth;
    FlowLocks::execute(&FlowLocks<'_>, Run, usize) gives Execution;
    FlowLocks::is_possible(&FlowLocks<'_>, &Execution, &[Observation], &State) gives Truth;
    FlowLocks::first_world(&State, &State) gives World;
    FlowLocks::low(&FlowLocks<'_>, &State) gives State;
    FlowLocks::low_equivalent(&FlowLocks<'_>, &State, &State) gives Truth;
    FlowLocks::new(Model<'_>, Attacker, StepIndex) gives FlowLocks<'_>;
    FlowLocks::attacker(&FlowLocks<'_>) gives Attacker;
    FlowLocks::runs(&FlowLocks<'_>, Setting<'_>) gives Vec<Offer<VisibleRun<'_>>>;
    FlowLocks::secure(&FlowLocks<'_>, Setting<'_>, Prefixes) gives Truth;
    FlowLocks::secure_for(&FlowLocks<'_>, Setting<'_>, Prefixes, Sides<VisibleRun<'_>>) gives Truth;
    FlowLocks::alike(&FlowLocks<'_>, Prefixes, Sides<&[Observation]>, &World) gives Truth;
    FlowLocks::indistinguishable(&FlowLocks<'_>, Sides<&[Observation]>, &World) gives Truth;
    FlowLocks::irrelevant(&FlowLocks<'_>, Sides<&[Observation]>, &World) gives Truth;
    FlowLocks::indistinguishable_in_some_future(&FlowLocks<'_>, Sides<&[Observation]>, &World) gives Truth;
    FlowLocks::along(&FlowLocks<'_>, Sides<&[Observation]>, &World) yields Truth;
    Execution::run_to(&Execution, usize) gives Option<VisibleRun<'_>>;
    Setting::extended_store(&Setting<'_>) gives StoreTyping;
    Setting::is_well_typed(&Setting<'_>, &State) gives Truth;
    StepIndex::new(u32) gives StepIndex;
    StepIndex::get(StepIndex) gives u32;
    StepIndex::next(StepIndex) gives StepIndex;
    StepIndex::below(StepIndex) yields StepIndex;
    secure(Model<'_>, &Judgment, Vec<Offer<Instance>>) gives Truth;
    store_extends(&StoreTyping, &StoreTyping) gives bool;
    calculate(Operator, &BigUint, &BigUint) gives Term;
    rule_for(Reading, &Term, &mut Locks) gives Option<(Reduction, Premise)>;
    step(Reading, &Term, LockSet, &State) gives Option<Step>;
    deep(fn() -> u8) gives u8;
    Truth::holds(&Truth) gives bool;
    Truth::fails(&Truth) gives bool;
    Truth::failure(&Truth) gives Option<&Arc<Failure>>;
    Truth::because(Cause) gives Truth;
    Truth::require(bool, fn() -> Cause) gives Truth;
    Truth::and(Truth, fn() -> Truth) gives Truth;
    Truth::or(Truth, fn() -> Truth) gives Truth;
    Truth::implies(Truth, fn() -> Truth) gives Truth;
    Truth::given(bool, fn() -> Truth) gives Truth;
    Truth::all(Vec<u8>, fn(u8) -> Truth) gives Truth;
    Truth::for_all(Vec<Offer<u8>>, fn(u8) -> Truth) gives Truth;
    Unary::new(Model<'_>) gives Unary<'_>;
    Unary::expression(&Unary<'_>, &UnaryPosition) gives Truth;
    Unary::value(&Unary<'_>, &Term, &Type, &StoreTyping, StepIndex) gives Truth;
    Unary::substitution(&Unary<'_>, &Substitution, &Context, &StoreTyping, StepIndex) gives Truth;
    Unary::state(&Unary<'_>, &State, &StoreTyping, StepIndex) gives Truth;
    Side::other(Side) gives Side;
    Sides::new(u8, u8) gives Sides<u8>;
    Sides::both(u8) gives Sides<u8>;
    Sides::from_fn(fn(Side) -> u8) gives Sides<u8>;
    Sides::map(&Sides<u8>, fn(&u8) -> u16) gives Sides<u16>;
    Sides::with(Sides<u8>, Side, u8) gives Sides<u8>;
    World::identity(&StoreTyping) gives World;
    World::extends(&World, &World) gives bool;
    World::unmatched(&World, Side) yields (Location, &Type);
    Observation::policy(&Observation, &Signature) gives Option<&Policy>;
    Observation::is_write(&Observation) gives bool;
    Locks::new(LockSet) gives Locks;
    State::new() gives State;
    State::get(&State, Location) gives Option<&Cell>;
    State::with(&State, Location, Term, Type) gives State;
    State::cells(&State) yields (Location, &Cell);
    State::typing(&State) gives StoreTyping;
    State::fresh(&State) gives Location;
    Redex::find(Reading, &Term, LockSet) gives Redex<'_>;
    Redex::action(&Redex<'_>) gives Option<&Action>;
    Redex::congruences(&Redex<'_>) yields (Reduction, &Term);
    Redex::axiom_tests_a_lock(&Redex<'_>, Reading) gives bool;
    Redex::plug(&Redex<'_>, Term) gives Term;
    Redex::step(&Redex<'_>, &State, Location) gives Option<Step>;
    VisibleTrace::no_red(&Run) gives VisibleTrace;
    VisibleTrace::all(Run, fn(&Observation) -> bool) yields VisibleTrace;
    Operator::is_comparison(Operator) gives bool;
    Operator::result(Operator, &Signature) gives Shape;
    Condition::rule_name(Condition) gives &'static str;
    Waivers::with(Waivers, Condition) gives Waivers;
    Waivers::waives(Waivers, Condition) gives bool;
    Waivers::iter(Waivers) yields Condition;
    Checker::new(&Signature) gives Checker<'_>;
    Checker::waiving(Checker<'_>, Waivers) gives Checker<'_>;
    Checker::flows(&Checker<'_>, Condition, &Policy, &Policy) gives Checked<()>;
    Checker::within(&Checker<'_>, Condition, LockSet, LockSet) gives Checked<()>;
    Checker::unless_waived(&Checker<'_>, Condition, u8, u8) gives u8;
    Checker::check(&Checker<'_>, &Context, &Derivation) gives Checked<()>;
    Checker::check_last_step(&Checker<'_>, &Context, &Derivation) gives Inference<'_>;
    Checker::subtype(&Checker<'_>, Condition, &Type, &Type) gives Checked<()>;
    Context::empty(&Signature) gives Context;
    Context::bind(&Context, Var, &Type) gives Context;
    Context::under(&Context, LockSet) gives Context;
    Context::at_pc(&Context, Policy) gives Context;
    Rule::is_in_figure_4(Rule) gives bool;
    Rule::of(&Expr) gives Rule;
    Derivation::new(Rule, Term, Type, Vec<Derivation>) gives Derivation;
    Derivation::subsume(Derivation, Type) gives Derivation;
    Actor::new(usize) gives Option<Actor>;
    Actor::index(Actor) gives usize;
    Lock::new(usize) gives Option<Lock>;
    Lock::index(Lock) gives usize;
    LockSet::contains(LockSet, Lock) gives bool;
    LockSet::with(LockSet, Lock) gives LockSet;
    LockSet::without(LockSet, Lock) gives LockSet;
    LockSet::union(LockSet, LockSet) gives LockSet;
    LockSet::intersection(LockSet, LockSet) gives LockSet;
    LockSet::difference(LockSet, LockSet) gives LockSet;
    LockSet::is_subset(LockSet, LockSet) gives bool;
    LockSet::is_empty(LockSet) gives bool;
    LockSet::len(LockSet) gives usize;
    LockSet::iter(LockSet) yields Lock;
    LockSet::subsets(LockSet) yields LockSet;
    Clause::subsumes(Clause, Clause) gives bool;
    Policy::new(Vec<Clause>) gives Policy;
    Policy::top() gives Policy;
    Policy::clauses(&Policy) gives &[Clause];
    Policy::clauses_of(&Policy, Actor) gives &[Clause];
    Policy::allows(&Policy, Actor, LockSet) gives bool;
    Policy::flows_to(&Policy, &Policy) gives bool;
    Policy::join(&Policy, &Policy) gives Policy;
    Policy::specialise(&Policy, LockSet) gives Policy;
    Policy::locks(&Policy) gives LockSet;
    Printed::name(Printed) gives &'static str;
    Reading::with(Reading, Printed) gives Reading;
    Reading::is_printed(Reading, Printed) gives bool;
    Reading::printed(Reading) yields Printed;
    Reading::is_value(Reading, &Term) gives bool;
    Signature::new(usize, Vec<Policy>) gives Option<Signature>;
    Signature::actors(&Signature) yields Actor;
    Signature::locks(&Signature) gives LockSet;
    Signature::lock_policy(&Signature, Lock) gives &Policy;
    Signature::bot(&Signature) gives &Policy;
    Signature::public(&Signature, Shape) gives Type;
    Signature::boolean(&Signature) gives Shape;
    Signature::layout(&Signature, &Shape) gives Layout;
    SubtypingRule::name(SubtypingRule) gives &'static str;
    Var::new(&str) gives Var;
    Var::wildcard() gives Var;
    Var::name(Var) gives &'static str;
    Var::avoiding(Var, fn(Var) -> bool) gives Var;
    Location::new(u32) gives Location;
    Location::index(Location) gives u32;
    Expr::subterms(&Expr) yields (Option<Var>, &Term);
    Expr::subterms_mut(&mut Expr) yields (Option<&mut Var>, &mut Term);
    Term::var(Var) gives Term;
    Term::unit() gives Term;
    Term::nat(u8) gives Term;
    Term::loc(Location) gives Term;
    Term::lambda(Var, Term) gives Term;
    Term::app(Term, Term) gives Term;
    Term::pair(Term, Term) gives Term;
    Term::boolean(bool) gives Term;
    Term::let_in(Var, Term, Term) gives Term;
    Term::sequence(Term, Term) gives Term;
    Term::if_then_else(Term, Term, Term) gives Term;
    Term::mentions(&Term, Var) gives bool;
    Term::free_variables(&Term) gives BTreeSet<Var>;
    Term::alpha_eq(&Term, &Term) gives bool;
    Term::expr(&Term) gives &Expr;
    Term::is_value(&Term) gives bool;
    Term::size(&Term) gives usize;
    Term::depth(&Term) gives usize;
    Term::highest_location(&Term) gives Option<Location>;
    Term::address(&Term) gives usize;
    Term::map_subterms(&Term, fn(&Term) -> Term) gives Term;
    Term::with_subterm(&Term, usize, Term) gives Term;
    Term::descendants(&Term) yields &Term;
    Term::descendants_where(&Term, fn(&Term) -> bool) yields &Term;
    Term::locations_from(&Term, Location) yields Location;
    Term::replace_locations_from(&Term, Location, &mut fn(Location) -> Option<Term>) gives Term;
    Term::substitute(&Term, Var, &Term) gives Term;
    Term::close(&Term, &Substitution) gives Term;
    Shape::components(&Shape) yields &Type;
    Type::new(Shape, Policy) gives Type;
    Type::shape(&Type) gives &Shape;
    Type::policy(&Type) gives &Policy;
    Type::specialise(&Type, LockSet) gives Type;
    Type::with_policy(&Type, Policy) gives Type;
    Type::raise(&Type, &Policy) gives Type;
    Type::size(&Type) gives usize;
    Type::contains(&Type, &fn(&Type) -> bool) gives bool;
}

structs! {
    Attacker { actor: Actor, capability: LockSet }
    Position { terms: Sides<Term>, world: World, locks: Sides<LockSet>, index: StepIndex, ty: Type }
    Execution { start: State, observations: Vec<Observation>, active: Vec<LockSet>, is_complete: bool }
    Setting { executions: &[&Execution], low: &State, store: &StoreTyping, is_typed: &dyn Fn(&Term, &Type, &StoreTyping) -> bool }
    VisibleRun { trace: &[Observation], active: LockSet }
    Judgment { context: Context, term: Term, ty: Type }
    Instance { attacker: Attacker, index: StepIndex, world: World, gamma: Sides<Substitution> }
    UnaryPosition { term: Term, store: StoreTyping, index: StepIndex, ty: Type, pc: Policy }
    Challenge { locks: Sides<LockSet>, world: World, index: StepIndex, states: Sides<State>, fresh: Sides<Location> }
    Call { world: World, index: StepIndex, arguments: Sides<Term>, locks: Sides<LockSet> }
    UnaryChallenge { state: State, store: StoreTyping, index: StepIndex, locks: LockSet, fresh: Location }
    UnaryCall { store: StoreTyping, argument: Term, index: StepIndex }
    Model { signature: &Signature, reading: Reading, universe: &dyn Universe }
    Sides { left: u8, right: u8 }
    World { stores: Sides<StoreTyping>, bijection: PartialBijection }
    Locks { open: LockSet, scoped: LockSet, tested: LockSet }
    Cell { value: Term, ty: Type }
    Step { term: Term, state: State, observation: Observation, active: LockSet, rules: Vec<Reduction> }
    Run { reading: Reading, term: Term, locks: LockSet, state: State }
    VisibleTrace { observations: im::Vector<Observation>, term: Term, state: State, active: LockSet }
    Checker { signature: &Signature, waivers: Waivers }
    Context { variables: im::OrdMap<Var, Type>, locks: LockSet, store: StoreTyping, pc: Policy }
    Derivation { rule: Rule, term: Term, ty: Type, premise_pc: Option<Policy>, premises: Vec<Derivation> }
    Inference { verdict: Checked<()>, premises: Vec<(Context, &Derivation)> }
    Clause { actor: Actor, locks: LockSet }
    Arrow { argument: Type, locks: LockSet, pc: Policy, result: Type }
}

enums! {
    Cause {
        Instance { instance: Instance, side: Option<Side>, then: Arc<Failure> },
        Round { terms: Sides<Term>, challenge: Challenge, par: Arc<Failure>, alone: Sides<Arc<Failure>> },
        Steps { steps: Sides<Option<Step>>, world: World, then: Arc<Failure> },
        Stutter { terms: Sides<Term>, challenge: Challenge, side: Side, step: Step, then: Arc<Failure> },
        Call { functions: Sides<Term>, call: Call, then: Arc<Failure> },
        UnaryRound { term: Term, challenge: UnaryChallenge, step: Option<Step>, then: Arc<Failure> },
        UnaryCall { function: Term, call: UnaryCall, then: Arc<Failure> },
        Result { then: Arc<Failure> },
        UnaryResult { then: Arc<Failure> },
        Finished,
        Stuck { 0: Term },
        Visible { 0: Observation },
        Observations { 0: Sides<Observation> },
        Values { values: Sides<Term>, ty: Type },
        Value { value: Term, ty: Type },
        BelowPc { observation: Observation, pc: Policy },
        LockSets { 0: Sides<LockSet> },
        Cell { 0: Location },
        Unbound
    } and_more;
    Prefixes { Irrelevant, Indistinguishable, InSomeFuture } and_more;
    Truth { Holds, Fails { 0: Arc<Failure> }, Unknown };
    Offer { Item { 0: u8 }, Gap };
    Claim {
        Binary { attacker: Attacker, functions: Sides<&Term>, arrow: &Arrow, world: &World },
        Unary { function: &Term, arrow: &Arrow, store: &StoreTyping }
    };
    Side { Left, Right };
    Observation {
        Silent,
        Write { location: Location, ty: Type, value: Term },
        Open { 0: Lock },
        Close { 0: Lock },
        Unopen { 0: Lock },
        Unclose { 0: Lock }
    };
    Premise { Subterm { 0: usize }, Axiom { 0: Action } };
    Action {
        Become { 0: Term, 1: Observation },
        Read { 0: Location },
        Allocate { 0: Term, 1: Type },
        Write { 0: Location, 1: Term }
    };
    Operator { Add, Subtract, Multiply, Equal, Less, Greater };
    Violation {
        Flow { condition: Condition, from: Policy, to: Policy },
        Locks { condition: Condition, needed: LockSet, open: LockSet },
        Subtype { condition: Condition, sub: Type, sup: Type },
        NoInstance { rule: Rule, term: Term }
    } and_more;
    Printed {
        ProjectionValues,
        DerefCongruence,
        CaseRightVariable,
        StateTyping,
        FunctionLocks,
        Progress,
        ParDisplay
    } and_more;
    SubtypingRule { Policy, Ref, Prod, Sum, Arrow, Unit, Nat };
    Expr {
        Var { 0: Var },
        Unit,
        Nat { 0: BigUint },
        Lambda { 0: Var, 1: Term },
        Pair { 0: Term, 1: Term },
        Fst { 0: Term },
        Snd { 0: Term },
        Inl { 0: Term },
        Inr { 0: Term },
        Case { 0: Term, 1: Var, 2: Term, 3: Var, 4: Term },
        App { 0: Term, 1: Term },
        New { 0: Term, 1: Type },
        Deref { 0: Term },
        Assign { 0: Term, 1: Term },
        Open { 0: Lock, 1: Term },
        Opened { 0: Lock, 1: Term },
        Close { 0: Lock, 1: Term },
        Closed { 0: Lock, 1: Term },
        When { 0: Lock, 1: Term, 2: Term },
        Loc { 0: Location },
        Arithmetic { 0: Operator, 1: Term, 2: Term }
    };
    Shape {
        Unit,
        Nat,
        Sum { 0: Type, 1: Type },
        Product { 0: Type, 1: Type },
        Ref { 0: Type },
        Arrow { 0: Arrow }
    };
    Layout {
        Unit,
        Nat,
        Sum { 0: Type, 1: Type },
        Product { 0: Type, 1: Type },
        Ref { 0: Type },
        Arrow { 0: Arrow }
    };
    Reduction {
        EOpen, EOpened, EOpenedBeta, EClose, EClosed, EClosedBeta, EDerefBeta, ENew, ENewBeta,
        EAssignL, EAssignR, EAssign, EAppL, EAppR, EAppBeta, EPairL, EPairR, EFst, EFstBeta, ESnd,
        ESndBeta, EInl, EInr, ECase, ECaseL, ECaseR, EWhenOpen, EWhenClosed, EWhenOpenBeta,
        EWhenClosedBeta, EDeref, EArithmeticL, EArithmeticR, EArithmeticBeta
    };
    Rule {
        Var, Unit, Nat, Lambda, Open, Opened, Close, Closed, Prod, Fst, Snd, Inl, Inr, Case, Sub,
        App, Deref, New, Loc, Assign, When, Arithmetic
    };
    Condition {
        SubPolicyFlow, SubRefInvariant, SubProdFirst, SubProdSecond, SubSumLeft, SubSumRight,
        SubArrowArgument, SubArrowResult, SubArrowPc, SubArrowLocks, LambdaPc, LambdaLocks, OpenPc,
        OpenedPc, ClosePc, CloseRemoves, ClosedPc, ClosedRemoves, FstResult, SndResult, CasePc,
        CaseResult, SubPc, SubType, AppResult, AppPc, AppCallee, AppArgument, AppLocks, DerefResult,
        DerefContents, NewPc, NewFlow, AssignFlow, AssignPc, AssignTarget, WhenPc, WhenResult,
        WhenElse, ArithmeticResult
    } and_more;
    Verdict { Secure, Insecure, Unknown };
}
