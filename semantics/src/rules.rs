//! The names of the reduction rules.

use serde::{Deserialize, Serialize};

macro_rules! reductions {
    ($($variant:ident $name:literal,)*) => {
        /// The 30 rules of Figure 2 in its order, the missing `EDeref`, then those of extensions.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Reduction { $(#[serde(rename = $name)] $variant,)* }

        impl Reduction {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The name as the paper spells it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

reductions! {
    EOpen "Eopen", EOpened "Eopened", EOpenedBeta "EopenedBeta",
    EClose "Eclose", EClosed "Eclosed", EClosedBeta "EclosedBeta",
    EDerefBeta "EDerefBeta", ENew "ENew", ENewBeta "ENewBeta",
    EAssignL "Eassignl", EAssignR "Eassignr", EAssign "Eassign",
    EAppL "EAppl", EAppR "EAppr", EAppBeta "EAppBeta",
    EPairL "EPairl", EPairR "EPairr",
    EFst "EFst", EFstBeta "EFstBeta", ESnd "ESnd", ESndBeta "ESndBeta",
    EInl "EInl", EInr "EInr", ECase "ECase", ECaseL "ECasel", ECaseR "ECaser",
    EWhenOpen "EWhenOpen", EWhenClosed "EWhenClosed",
    EWhenOpenBeta "EWhenOpenBeta", EWhenClosedBeta "EWhenClosedBeta",
    EDeref "EDeref",
    EArithmeticL "EArithmeticl", EArithmeticR "EArithmeticr", EArithmeticBeta "EArithmeticBeta",
}
