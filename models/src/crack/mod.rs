//! Fatigue cracks in steel cylinders. Inside this folder, stress intensity is in ksi sqrt(in).

pub(crate) mod cylinder;
mod growth;
mod intensity;
mod life;

const LANES: usize = 8;
