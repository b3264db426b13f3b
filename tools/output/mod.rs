//! All that a user is shown. In the rooms below this one, a result is data.

pub mod html;
pub mod latex;
pub mod text;
