//! How the search treats loops. A game that is lost is played again with the next habit that could help.

/// What is guessed of a loop, and what is done when the guess is lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guessing {
    /// Two rounds are compared. The first lost guess ends the game.
    ByComparing,
    /// Trials suggest the guess. They cost more than most games do.
    ByTrials,
    /// Two rounds are compared, and the loop is then unrolled: it may end after a fixed number.
    Unrolling,
    TrialsAndUnrolling,
}

/// What is done when both runs are at heads, and it is not clear that they should go round together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    CatchingUp,
    InStep,
    /// In step, at the pace that trials have found.
    Paced,
}

const IN_ORDER: [(Guessing, Stride); 8] = {
    use {Guessing::*, Stride::*};
    [
        (ByComparing, CatchingUp),
        (ByComparing, InStep),
        (ByTrials, CatchingUp),
        (ByTrials, InStep),
        (ByTrials, Paced),
        (Unrolling, CatchingUp),
        (Unrolling, InStep),
        (TrialsAndUnrolling, InStep),
    ]
};

#[derive(Default)]
pub struct Habits {
    place: usize,
    /// Whether the game is to be begun again, so that no line is worth playing.
    pub is_cut_short: bool,
    /// Whether it is then to be played with the same habit, which has more to go by.
    is_repeated: bool,
    pub has_lost_a_guess: bool,
    /// Whether another stride would have had other runs go round.
    pub had_a_choice: bool,
}

impl Habits {
    /// For advice to the refuter, which is asked for too often to begin again.
    pub fn settle_on_unrolling(&mut self) {
        let unrolling = (Guessing::Unrolling, self.stride());
        self.place = IN_ORDER.iter().position(|it| *it == unrolling).unwrap_or(IN_ORDER.len() - 2);
        self.is_cut_short = false;
    }

    pub fn guessing(&self) -> Guessing {
        IN_ORDER[self.place].0
    }

    pub fn stride(&self) -> Stride {
        IN_ORDER[self.place].1
    }

    pub fn has_trials(&self) -> bool {
        matches!(self.guessing(), Guessing::ByTrials | Guessing::TrialsAndUnrolling)
    }

    pub fn note_a_lost_guess(&mut self) {
        self.has_lost_a_guess = true;
        self.is_cut_short |= self.guessing() == Guessing::ByComparing;
    }

    /// A new pace is worth trying at once.
    pub fn note_a_pace(&mut self) {
        self.is_cut_short |=
            self.guessing() == Guessing::ByTrials && self.stride() != Stride::CatchingUp;
        self.is_repeated = self.stride() == Stride::Paced;
    }

    /// Goes on to the next habit that could help, of those that are allowed. `false` if there is none.
    pub fn change(&mut self, is_allowed: impl Fn(Guessing, Stride) -> bool) -> bool {
        let first = self.place + usize::from(!std::mem::take(&mut self.is_repeated));
        let could_help = |place: &usize| {
            let (guessing, stride) = IN_ORDER[*place];
            let is_new = stride != Stride::InStep || guessing == Guessing::TrialsAndUnrolling;
            (guessing == Guessing::ByComparing || self.has_lost_a_guess)
                && (is_new || self.had_a_choice)
                && is_allowed(guessing, stride)
        };
        let next = (first..IN_ORDER.len()).find(could_help);
        (self.place, self.is_cut_short) = (next.unwrap_or(self.place), false);
        next.is_some()
    }
}
