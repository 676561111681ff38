//! The frames: each waste, and beside it the innocent frames that look most like it.

use ash::vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store};

use self::Picture::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Picture {
    /// Every frame ends by reading it back.
    Result,
    Spare,
    Depth,
    /// It has the transient usage.
    TileDepth,
    /// It has four samples.
    Samples,
}

pub type Attachment = (Picture, Load, Store);

#[derive(Clone, Default)]
pub struct Pass {
    pub name: &'static str,
    pub colors: Vec<Attachment>,
    pub depth: Option<Attachment>,
    pub resolve: Option<Picture>,
    /// What its shader fetches, and how many pixels to the right of its own.
    pub reads: Option<(Picture, u32)>,
    /// Whether the shader picks that picture from an array of descriptors as it runs.
    pub is_bindless: bool,
    /// The number of columns that `vkCmdClearAttachments` clears before the draw.
    pub cleared_columns: Option<u32>,
}

#[derive(Clone)]
pub enum Step {
    Pass(Pass),
    /// With the bytes of its colour.
    Clear(Picture, u32),
    Copy(Picture, Picture),
    Flip(Picture, Picture),
    Resolve(Picture, Picture),
}

pub const SIZE: [u32; 2] = [64, 32];
const GREY: u32 = 0x8080_8080;

fn pass(name: &'static str, colors: &[Attachment]) -> Pass {
    Pass { name, colors: colors.into(), ..Default::default() }
}

fn drawn(picture: Picture) -> Attachment {
    (picture, Load::CLEAR, Store::STORE)
}

fn continued(picture: Picture) -> Attachment {
    (picture, Load::LOAD, Store::STORE)
}

fn dropped(picture: Picture) -> Attachment {
    (picture, Load::CLEAR, Store::DONT_CARE)
}

/// The steps of one frame of a case.
pub fn steps(case: &str, frame: u32) -> Option<Vec<Step>> {
    let main = || pass("main", &[drawn(Result)]);
    let reading = |picture, offset| Step::Pass(Pass { reads: Some((picture, offset)), ..main() });
    let with_depth = |depth| Step::Pass(Pass { depth: Some(depth), ..main() });
    let first = |attachment| Step::Pass(pass("first", &[attachment]));
    let over_result = || pass("main", &[continued(Result)]);
    let clearing = |columns| Step::Pass(Pass { cleared_columns: Some(columns), ..over_result() });
    let at_start = |step| if frame == 0 { vec![step] } else { Vec::new() };
    let with_spare = |spare| Step::Pass(pass("main", &[drawn(Result), spare]));
    Some(match case {
        "lean" => vec![with_depth(dropped(TileDepth))],
        "not-transient" => vec![with_depth(dropped(Depth))],

        "sampled-discard" => vec![
            Step::Pass(pass("first", &[drawn(Result), dropped(Spare)])),
            Step::Pass(Pass { reads: Some((Spare, 1)), ..over_result() }),
        ],
        "never-written" => vec![reading(Spare, 1)],
        "written-once" => [at_start(Step::Clear(Spare, GREY)), vec![reading(Spare, 1)]].concat(),

        "unread-store" => vec![with_depth(drawn(Depth))],
        "history" => [at_start(Step::Clear(Spare, GREY)), vec![with_spare(continued(Spare))]].concat(),
        "read-once" if frame == 2 => vec![with_spare(drawn(Spare)), Step::Flip(Spare, Result)],
        "read-once" => vec![with_spare(drawn(Spare))],

        "dead-pass" => vec![first(drawn(Spare)), Step::Pass(main())],
        "neighbours" => vec![first(drawn(Spare)), reading(Spare, 1)],
        "bindless" => {
            vec![first(drawn(Spare)), Step::Pass(Pass { reads: Some((Spare, 1)), is_bindless: true, ..main() })]
        }
        "same-pixel" => vec![first(drawn(Spare)), reading(Spare, 0)],
        "goes-on" => vec![first(drawn(Result)), Step::Pass(over_result())],
        "grab-between" => vec![
            first(drawn(Result)),
            Step::Copy(Result, Spare),
            Step::Pass(Pass { reads: Some((Spare, 1)), ..over_result() }),
        ],

        "needless-load" => vec![clearing(SIZE[0])],
        "half-cleared" => [at_start(Step::Clear(Result, GREY)), vec![clearing(SIZE[0] / 2)]].concat(),
        "separate-clear" => vec![Step::Clear(Result, GREY), Step::Pass(over_result())],

        "separate-resolve" => vec![first(drawn(Samples)), Step::Resolve(Samples, Result)],
        "resolved-on-tile" => vec![Step::Pass(Pass { resolve: Some(Result), ..pass("main", &[dropped(Samples)]) })],
        "stored-samples" => vec![Step::Pass(Pass { resolve: Some(Result), ..pass("main", &[drawn(Samples)]) })],

        "needless-copy" => vec![first(drawn(Spare)), Step::Copy(Spare, Result)],
        "flipped" => vec![first(drawn(Spare)), Step::Flip(Spare, Result)],

        "unsteady" => vec![
            Step::Clear(Spare, std::process::id()),
            Step::Pass(Pass { reads: Some((Spare, 1)), depth: Some(drawn(Depth)), ..main() }),
        ],
        "hostile-name" => vec![Step::Pass(Pass {
            name: "</script><script>injected=1</script>\x1b[2J",
            depth: Some(drawn(Depth)),
            ..main()
        })],
        _ => return None,
    })
}
