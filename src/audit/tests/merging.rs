use ash::vk::Format;

use super::script::*;

fn going_on(name: &str) -> Work {
    pass(name, &[(SCREEN, Load, Store)])
}

#[test]
fn a_pass_that_goes_on_with_the_same_attachments_is_mergeable() {
    let audit = steady([draw("opaque", SCREEN), going_on("glass"), going_on("ui")]);
    assert_finds(&audit, &["waste mergeable opaque/screen 8000", "waste mergeable glass/screen 8000"]);
    assert_eq!(audit.bandwidth.total() - audit.saves_bytes(), PICTURE);
}

#[test]
fn a_pass_that_reads_only_its_own_pixel_is_mergeable() {
    let gbuffer = || pass("gbuffer", &[(A, Clear, Store), (B, Clear, Store)]);
    let audit = steady([gbuffer(), draw("light", SCREEN).fetching(A).fetching(B)]);
    assert_finds(&audit, &["waste mergeable gbuffer/a 16000"]);
    assert!(audit.findings[0].fix.contains("subpassLoad"));
    assert_finds(&steady([gbuffer(), draw("light", SCREEN).fetching(A).sampling(B)]), &[]);
}

#[test]
fn a_store_that_something_else_needs_is_not_among_the_savings() {
    let audit =
        steady([draw("gbuffer", A), draw("light", B).fetching(A), draw("blur", SCREEN).sampling(A).sampling(B)]);
    assert_finds(&audit, &["waste mergeable gbuffer/a 4000"]);
    assert!(!audit.findings[0].fix.contains("DONT_CARE"));
}

#[test]
fn passes_that_need_memory_between_them_are_not_mergeable() {
    let first = || draw("first", SCREEN);
    let grab = transfer(TransferKind::Copy, Some(SCREEN), A, None);
    assert_finds(&steady([first(), grab, going_on("glass").sampling(A)]), &[]);
    assert_finds(&steady([first(), going_on("corner").in_columns(0, 10)]), &[]);
    assert_finds(
        &steady([first().with(|it| it.subpasses[0].writes.push(whole(A))), going_on("next").sampling(A)]),
        &[],
    );
    assert_finds(&steady([first().sampling(A), pass("next", &[(SCREEN, Load, Store), (A, Clear, Store)])]), &[]);
    assert_finds(&steady([draw("first", SAMPLES), draw("resolve", SCREEN).fetching(SAMPLES)]), &[]);
}

#[test]
fn a_third_pass_joins_only_if_it_can_share_the_tile_with_both() {
    let third = draw("third", SCREEN).fetching(B).sampling(A);
    assert_finds(&steady([draw("first", A), draw("second", B).fetching(A), third]), &["waste mergeable first/a 4000"]);
}

#[test]
fn no_byte_is_saved_twice() {
    let first = pass("first", &[(A, Load, Store), (B, Clear, Store)]);
    let second = pass("second", &[(A, Load, Store)]);
    let work = [
        transfer(TransferKind::Clear, None, A, None),
        first,
        second,
        transfer(TransferKind::Copy, Some(A), SCREEN, None),
    ];
    let audit = steady(work);
    let wanted =
        ["waste separate-clear first/a 8000", "waste mergeable first/a 8000", "waste unread-store first/b 4000"];
    assert_finds(&audit, &wanted);
    assert_eq!(audit.traffic.total() - audit.saves_bytes(), 3 * PICTURE, "one store and the copy are left");
}

#[test]
fn the_vendors_rules_give_notes() {
    let rules = |frame: FrameDescription| -> Vec<_> {
        let notes = audit([frame]).findings.into_iter().filter(|it| it.attachment.is_none());
        notes.inspect(|it| assert_eq!((it.severity, it.saves_bytes), (Severity::Note, 0))).map(|it| it.rule).collect()
    };
    let numbered = |mut frame: FrameDescription| {
        frame.images.iter_mut().zip(0..).for_each(|(image, id)| image.id = id);
        frame
    };
    assert!(rules(numbered(examples::small_deferred())).is_empty());
    let broken = examples::changed(examples::small_deferred(), |it| it.dependencies[0].by_region = false);
    assert_eq!(rules(numbered(broken)), ["not-merged"]);
    assert_eq!(
        rules(numbered(examples::deferred(Format::R16G16B16A16_SFLOAT, Format::D32_SFLOAT, 1))),
        ["over-budget", "not-merged"]
    );
}

#[test]
fn a_stored_image_that_gives_up_compression_gets_one_note() {
    let storage = |it: &mut FrameDescription| {
        [A, DEPTH].into_iter().for_each(|image| it.images[image].usage |= ash::vk::ImageUsageFlags::STORAGE.as_raw())
    };
    let main = pass("main", &[(SCREEN, Clear, Store), (DEPTH, Clear, Drop)]).sampling(A);
    let audit = steady_with([draw("left", A).in_columns(0, 50), draw("right", A).in_columns(50, 50), main], storage);
    let found: Vec<_> = audit.findings.iter().map(|it| (it.rule, it.attachment.as_deref())).collect();
    assert_eq!(found, [("compression-off", Some("a"))]);
}
