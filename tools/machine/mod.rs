//! An environment machine for Figure 2.
