//! The paper's examples and claims, each computed.
