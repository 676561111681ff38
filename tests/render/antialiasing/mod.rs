//! The anti-aliasing methods.

mod classification;
mod devices;
mod edges;
mod hdr;
mod temporal;

/// Every method but `none`, with both ways of `msaa-edge`.
const METHODS: [&str; 9] = [
    "aa=msaa",
    "aa=msaa-edge",
    "aa=msaa-edge edge-method=stencil",
    "aa=msaa-bilateral",
    "aa=msaa-rerender",
    "aa=ssaa",
    "aa=edge-blur",
    "aa=edge-noise",
    "aa=temporal",
];

/// The frames that `temporal` is given to converge.
const TEMPORAL_FRAMES: usize = 16;

/// The picture once any history has converged.
#[track_caller]
pub fn converged(rig: &mut crate::support::Rig, scene: &tilelight::Scene, options: &str) -> crate::support::Image {
    let frames = if options.contains("temporal") { TEMPORAL_FRAMES } else { 1 };
    rig.configure(options);
    (0..frames).map(|_| rig.frame(scene)).last().unwrap()
}
