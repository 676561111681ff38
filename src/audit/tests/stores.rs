use ash::vk::ImageUsageFlags as Usage;

use super::script::*;

fn with_spare() -> Work {
    pass("main", &[(SCREEN, Clear, Store), (A, Clear, Store)])
}

#[test]
fn a_lean_frame_has_no_findings() {
    let audit = steady([pass("main", &[(SCREEN, Clear, Store), (DEPTH, Clear, Drop)])]);
    assert!(audit.findings.is_empty());
    assert_eq!((audit.frames, audit.bandwidth.total()), (3, PICTURE));
}

#[test]
fn a_store_that_is_overwritten_unread_is_waste() {
    let audit = steady([with_spare()]);
    assert_finds(&audit, &["waste unread-store main/a 4000"]);
    assert!(audit.findings[0].evidence.contains("overwritten by render pass \"main\" in the next frame"));
    assert_eq!((audit.findings[0].frames, audit.saves_bytes()), (2, PICTURE));
}

#[test]
fn depth_and_stencil_are_one_finding_unless_one_is_read() {
    let main = || pass("main", &[(SCREEN, Clear, Store), (DEPTH_STENCIL, Clear, Store)]);
    assert_finds(&steady([main()]), &["waste unread-store main/depth and stencil 4000"]);
    let depth = Resource::Image(Subresources { aspects: Aspects::Depth, ..Subresources::first_of(DEPTH_STENCIL) });
    let audit = steady([main(), Work::Dispatch(Dispatch { reads: vec![depth], ..Default::default() })]);
    assert_finds(&audit, &["waste unread-store main/depth and stencil 1000"]);
    assert!(audit.findings[0].fix.contains("stencilStoreOp"));
}

#[test]
fn what_a_later_frame_reads_is_not_waste() {
    assert_finds(&steady([pass("main", &[(SCREEN, Clear, Store), (A, Load, Store)])]), &[]);
    let turn =
        |(new, old)| frame([pass("taa", &[(SCREEN, Clear, Store), (new, Fresh, Store)]).sampling(old), present()]);
    assert_finds(&audit([(A, B), (B, A), (A, B), (B, A)].map(turn)), &[]);
}

#[test]
fn one_frame_that_reads_a_store_refutes_all_the_others() {
    let plain = frame([with_spare(), present()]);
    let screenshot = frame([with_spare(), transfer(TransferKind::Copy, Some(A), B, Some([1; 3])), present()]);
    for at in [0, 25, 49] {
        let mut frames = vec![plain.clone(); 50];
        frames[at] = screenshot.clone();
        assert_finds(&audit(frames), &[]);
    }
}

#[test]
fn a_render_pass_is_recognized_when_its_number_shifts() {
    let numbered = |number: u32| with_spare().with(|it| it.name = format!("render pass {number}"));
    let plain = frame([numbered(1), present()]);
    let main = pass("render pass 3", &[(SCREEN, Load, Store)]).sampling(A);
    let rare = frame([draw("render pass 1", B), numbered(2).sampling(B), main, present()]);
    assert_finds(&audit([plain.clone(), plain.clone(), rare, plain]), &[]);
}

#[test]
fn a_finding_numbers_its_render_pass_as_most_frames_do() {
    let main = |number: u32| pass(&format!("render pass {number}"), &[(SCREEN, Clear, Store), (A, Clear, Store)]);
    let odd = || frame([draw("render pass 1", B), main(2).sampling(B), present()]);
    let usual = || frame([main(1).sampling(B), present()]);
    let audit = audit([odd(), usual(), usual(), usual(), usual(), usual(), usual(), odd(), usual()]);
    assert_finds(&audit, &["waste unread-store render pass 1/a 4000"]);
    assert!(audit.findings[0].evidence.contains("by render pass 1 in"), "{:#?}", audit.findings);
}

#[test]
fn the_last_frames_store_is_not_waste_even_if_it_is_destroyed() {
    let teardown = FrameDescription { destroyed: vec![A as u64], ..frame([]) };
    let first = frame([draw("first", SCREEN), present()]);
    assert_finds(&audit([first.clone(), frame([with_spare(), present()]), teardown.clone()]), &[]);
    assert_finds(&audit([frame([with_spare(), present()]), teardown, first]), &["waste unread-store main/a 4000"]);
}

#[test]
fn targets_that_take_turns_are_one_finding() {
    let turn = |spare| frame([pass("main", &[(SCREEN, Clear, Store), (spare, Clear, Store)]), present()]);
    assert_finds(&audit([A, B, A, B, A].map(turn)), &["waste unread-store main/a 4000"]);
}

#[test]
fn the_parts_of_an_atlas_do_not_overwrite_each_other() {
    let shadows = || [draw("left", A).in_columns(0, 50), draw("right", A).in_columns(50, 50)];
    assert_finds(&steady(shadows().into_iter().chain([draw("main", SCREEN).sampling(A)])), &[]);
    let unread = steady(shadows().into_iter().chain([draw("main", SCREEN)]));
    assert_finds(&unread, &["waste dead-pass left/a 2000", "waste dead-pass right/a 2000"]);
}

#[test]
fn layers_are_followed_apart() {
    let layer = |name, layer: u32| draw(name, ARRAY).with(|it| it.attachments[0].view.layers = layer..layer + 1);
    let audit = steady([layer("near", 0), layer("far", 1), draw("main", SCREEN).sampling(ARRAY)]);
    assert_finds(&audit, &["waste dead-pass far/array 4000"]);
    let both = draw("both", ARRAY).with(|it| it.attachments[0].view.layers = 0..2);
    assert_finds(
        &steady([both, layer("far", 1), draw("main", SCREEN).sampling(ARRAY)]),
        &["waste dead-pass far/array 4000"],
    );
}

#[test]
fn a_pass_that_only_feeds_a_dead_pass_is_dead() {
    let audit = steady([draw("bright", A), draw("blur", B).sampling(A), draw("main", SCREEN)]);
    assert_finds(&audit, &["waste dead-pass blur/b 8000", "waste dead-pass bright/a 4000"]);
    assert_eq!(audit.bandwidth.total() - audit.saves_bytes(), PICTURE);
}

#[test]
fn a_pass_with_other_results_is_not_dead() {
    let queried = draw("query", A).with(|it| it.subpasses[0].has_side_effects = true);
    let storing = draw("query", A).with(|it| it.subpasses[0].writes.push(whole(B)));
    for work in [queried, storing] {
        assert_finds(&steady([work, draw("main", SCREEN)]), &["waste unread-store query/a 4000"]);
    }
}

#[test]
fn a_program_that_shows_nothing_keeps_its_last_picture() {
    let headless = frame([pass("main", &[(A, Clear, Store), (DEPTH, Clear, Store)])]);
    assert_finds(&audit(vec![headless; 3]), &["waste unread-store main/depth 4000"]);
}

#[test]
fn reads_that_cannot_be_seen_make_a_note_that_says_why() {
    let bindless = |usage: Usage| BlindSpot { reason: "it is bindless".into(), usage: usage.as_raw() };
    let in_array = draw("ui", B).with(|it| it.subpasses[0].possible_reads.push(Subresources::first_of(A)));
    let cases = [
        (steady_with([with_spare()], |it| it.images[A].unseen = Some("it is exported".into())), "exported"),
        (steady_with([with_spare()], |it| it.blind_spots.push(bindless(Usage::SAMPLED))), "bindless"),
        (steady([in_array, with_spare().sampling(B)]), "descriptors"),
        (audit([frame([with_spare(), present()])]), "one frame"),
    ];
    for (audit, why) in cases {
        assert_finds(&audit, &["note unread-store main/a 4000"]);
        assert!(audit.findings[0].evidence.contains(why) && audit.saves_bytes() == 0, "{why}");
    }
    let elsewhere = steady_with([with_spare()], |it| it.blind_spots.push(bindless(Usage::STORAGE)));
    assert_finds(&elsewhere, &["waste unread-store main/a 4000"]);
}

#[test]
fn a_single_frame_is_sure_of_what_happens_inside_it() {
    let history = pass("main", &[(SCREEN, Clear, Store), (B, Load, Store)]).sampling(A);
    let audit = audit([frame([draw("twice", A), draw("again", A), history, present()])]);
    assert_finds(&audit, &["waste dead-pass twice/a 4000"]);
}

#[test]
fn a_read_through_an_alias_counts() {
    let aliased = |it: &mut FrameDescription| (it.images[A].aliases, it.images[B].aliases) = (vec![2], vec![1]);
    assert_finds(&steady_with([draw("first", A), draw("main", SCREEN).sampling(B)], aliased), &[]);
    let reused = [draw("first", A), draw("second", B), draw("main", SCREEN).sampling(B)];
    assert_finds(&steady_with(reused, aliased), &["waste dead-pass first/a 4000"]);
}

#[test]
fn an_attachment_that_stays_on_the_tile_should_be_transient_and_lazy() {
    let main = |image| pass("main", &[(SCREEN, Clear, Store), (image, Clear, Drop)]);
    let audit = steady([main(DEPTH_STENCIL)]);
    assert_finds(&audit, &["waste not-transient main/depth and stencil 0"]);
    assert!(audit.findings[0].fix.contains("without SAMPLED"));
    let with_memory = |memory| steady_with([main(DEPTH)], |it| it.images[DEPTH].memory = memory);
    assert_finds(&with_memory(Memory::LazyDeclined), &["waste not-transient main/depth 0"]);
    assert_finds(&with_memory(Memory::Ordinary), &[]);
    assert_finds(&with_memory(Memory::Lazy), &[]);
    assert_finds(&steady([draw("first", A), draw("second", B).sampling(A), main(A).sampling(B)]), &[]);
}
