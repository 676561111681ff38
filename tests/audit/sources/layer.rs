//! What the layer records of the programs in calls/ and planted/, against what their source says.

use serde_json::{Value, json};

use super::{Tracked, calls, record};
use crate::{
    PLANTED,
    common::{self, Driver},
    support::Desk,
};

fn tracked(case: &str) -> Tracked {
    let desk = Desk::new();
    Tracked::of(&record(&desk, &mut calls(&desk, &format!("{case} 3")), true))
}

/// The mock driver follows no pointer, and has every extension.
fn tracked_on_mock(case: &str) -> Tracked {
    let desk = Desk::new();
    Tracked::of(&record(&desk, calls(&desk, &format!("{case} 3")).envs(common::environment(Driver::Mock)), false))
}

/// Some layers of an image's second mip level.
fn part(image: &str, [start, end]: [u32; 2]) -> Value {
    json!({"image": image, "levels": {"start": 1, "end": 2}, "layers": {"start": start, "end": end}, "aspects": "all"})
}

#[test]
fn secondaries_multiview_templates_and_imageless_framebuffers_are_followed() {
    let tracked = tracked("objects");
    assert_eq!((tracked.frames.len(), &tracked.recorded.not_seen[..]), (3, &[][..]));
    assert_eq!(tracked.frames[1], tracked.frames[2], "a command buffer that is submitted again does the same");
    let pass = &tracked.last_work()[0]["render_pass"];
    assert_eq!((&pass["name"], &pass["subpasses"][0]["draws"]), (&json!("stereo"), &json!(20)));
    assert_eq!(pass["attachments"][0]["view"], part("eyes \"\n<b>", [1, 3]));
    assert_eq!(pass["attachments"][0]["operations"], json!({"load": "load", "store": "store"}));
    assert_eq!(pass["subpasses"][0]["reads"], json!([{"image": part("read", [0, 1])}]));
}

#[test]
fn a_suspended_render_pass_is_one_with_its_pushed_descriptors_and_dynamic_state() {
    let work = tracked("suspended").last_work();
    assert_eq!(work.as_array().unwrap().len(), 1, "{work:#}");
    let (attachments, subpass) = (&work[0]["render_pass"]["attachments"], &work[0]["render_pass"]["subpasses"][0]);
    assert_eq!((&attachments[0]["view"], &attachments[0]["cleared_first"]), (&part("target", [3, 4]), &json!("all")));
    assert_eq!(attachments[1]["operations"], json!({"load": "clear", "store": "dont_care"}));
    assert_eq!((&subpass["reads"], &subpass["has_clears"]), (&json!([{"image": part("read", [0, 1])}]), &json!(true)));
    assert_eq!((&subpass["draws"], &subpass["depth_stencil"]["writes_depth"]), (&json!(1), &json!(true)));
}

#[test]
fn blits_dispatches_and_aliases_are_followed() {
    let tracked = tracked("compute");
    let (work, images) = (tracked.last_work(), &tracked.frames[2]["images"]);
    let (blit, dispatch) = (&work[0]["transfer"], &work[1]["dispatch"]);
    assert_eq!((&blit["kind"], &blit["from"]["extent"]), (&json!("blit"), &json!([32, 16, 1])));
    assert_eq!(blit["into"], json!({"resource": {"image": part("input", [0, 1])}, "extent": [16, 8, 1]}));
    assert_eq!(dispatch["reads"], json!([{"image": part("input", [0, 1])}]));
    assert_eq!(dispatch["writes"], json!([{"image": part("output", [0, 1])}]));
    let aliases = [0, 1, 2].map(|index| images[index]["aliases"].clone());
    assert_eq!(aliases, [json!([]), json!([images[2]["id"]]), json!([images[1]["id"]])]);
}

#[test]
fn a_frame_boundary_outranks_the_waits() {
    let tracked = tracked_on_mock("boundaries");
    let work = tracked.last_work();
    let kinds: Vec<_> = work.as_array().unwrap().iter().flat_map(|it| it.as_object().unwrap().keys()).collect();
    assert_eq!(kinds, ["transfer", "transfer", "present"]);
    assert_eq!((tracked.frames.len(), tracked.recorded.has_lazy_memory), (3, true));
}

#[test]
fn ignored_pointers_are_not_followed_and_an_unknown_structure_is_reported() {
    let Tracked { frames, recorded, .. } = tracked_on_mock("dangling");
    assert_eq!(frames.len(), 3);
    assert!(recorded.not_seen.iter().any(|it| it.contains("1999999000")), "{recorded:?}");
}

#[test]
fn ten_thousand_draws_are_recorded_by_their_materials() {
    let desk = Desk::new();
    let recording = record(&desk, &mut calls(&desk, "draws 1"), true);
    let longest = recording.lines().filter(|line| line.contains("\"draws\"")).map(str::len).max().unwrap();
    assert!(longest < 500 * 50, "{longest} bytes for 500 materials");
    let work = Tracked::of(&recording).last_work();
    let subpass = &work.as_array().unwrap().last().unwrap()["render_pass"]["subpasses"][0];
    assert_eq!((&subpass["draws"], &subpass["reads"]), (&json!(10_000), &json!([{"image": part("texture", [0, 1])}])));
}

/// The planted program's `unread-store` case draws its result with a depth buffer that it stores for nothing.
#[test]
fn poison_shows_in_the_pictures_only_where_the_contents_are_needed() {
    for api in ["subpasses", "dynamic"] {
        let desk = Desk::new();
        let run = |poisons: &str| {
            let mut program = desk.program(PLANTED.to_str().unwrap());
            Tracked::of(&record(&desk, program.args([api, "unread-store", "2"]).env("TILELIGHT_PROVE", poisons), true))
        };
        let plain = run(" ");
        let site = plain.last_work()[0]["render_pass"]["origin"]["site"].as_u64().unwrap();
        let [color, depth] = [0, 1].map(|attachment| run(&format!("{site},{attachment},7,1")).pictures);
        assert_eq!((plain.pictures.len(), &depth), (2, &plain.pictures));
        assert!(color.len() == 2 && color[0] != plain.pictures[0] && color[1] != plain.pictures[1], "{color:?}");
    }
}
