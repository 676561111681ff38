use super::script::*;

#[test]
fn discarded_contents_may_not_be_loaded_sampled_or_presented() {
    let dropped = || pass("first", &[(B, Clear, Store), (A, Clear, Drop)]);
    let sampled = steady([dropped(), draw("main", SCREEN).sampling(A).sampling(B)]);
    assert_finds(&sampled, &["hazard undefined-read main/a 0"]);
    assert!(sampled.findings[0].fix.contains("render pass \"first\""));
    let loaded = steady([dropped(), pass("main", &[(SCREEN, Clear, Store), (A, Load, Drop)]).sampling(B)]);
    assert_finds(&loaded, &["hazard undefined-read main/a 0"]);
    let presented = steady([pass("main", &[(SCREEN, Clear, Drop)])]);
    assert_finds(&presented, &["hazard undefined-read main/screen 0"]);
}

#[test]
fn a_store_that_is_discarded_by_mistake_is_not_waste() {
    let audit = steady([draw("first", A), discard(A, DiscardCause::Layout), draw("main", SCREEN).sampling(A)]);
    assert_finds(&audit, &["hazard undefined-read main/a 0"]);
}

#[test]
fn a_transition_from_undefined_discards() {
    let audit = steady([discard(SCREEN, DiscardCause::Layout), pass("main", &[(SCREEN, Load, Store)])]);
    assert_finds(&audit, &["hazard undefined-read main/screen 0"]);
    assert_finds(&steady([discard(SCREEN, DiscardCause::Layout), draw("main", SCREEN)]), &[]);
}

#[test]
fn only_an_image_that_was_seen_to_be_made_can_be_unwritten() {
    let main = || draw("main", SCREEN).sampling(A);
    assert_finds(&steady([main()]), &[]);
    assert_finds(&steady([discard(A, DiscardCause::Created), main()]), &["hazard undefined-read main/a 0"]);
    let partly = transfer(TransferKind::Copy, None, A, Some([4, 4, 1]));
    assert_finds(&steady([discard(A, DiscardCause::Created), partly, main()]), &[]);
    let placeholder = |it: &mut FrameDescription| it.images[A].size = [1; 3];
    assert_finds(&steady_with([discard(A, DiscardCause::Created), main()], placeholder), &[]);
    let imported = |it: &mut FrameDescription| it.images[A].unseen = Some("it is imported".into());
    assert_finds(&steady_with([discard(A, DiscardCause::Created), main()], imported), &[]);
}

#[test]
fn a_history_that_starts_empty_is_only_a_note() {
    let taa = |new, old| pass("taa", &[(SCREEN, Clear, Store), (new, Fresh, Store)]).sampling(old);
    let first = frame([discard(B, DiscardCause::Created), taa(A, B), present()]);
    assert_finds(&audit([first, frame([taa(B, A), present()])]), &["note undefined-read taa/b 0"]);
}

#[test]
fn a_shader_may_read_what_it_writes() {
    let compute = Work::Dispatch(Dispatch { reads: vec![whole(A)], writes: vec![whole(A)], ..Default::default() });
    assert_finds(&steady([discard(A, DiscardCause::Layout), compute, draw("main", SCREEN).sampling(A)]), &[]);
}

#[test]
fn a_view_with_some_defined_levels_may_be_sampled() {
    let all = Subresources { levels: 0..2, layers: 0..2, ..Subresources::first_of(ARRAY) };
    let created = Work::Discard(Discard { part: all.clone(), cause: DiscardCause::Created });
    let main = draw("main", SCREEN).with(|it| it.subpasses[0].reads.push(Resource::Image(all)));
    assert_finds(&steady([created, draw("top", ARRAY), main]), &[]);
}

#[test]
fn undefined_stencil_matters_only_where_it_is_tested() {
    let main = |tests_stencil| {
        pass("main", &[(SCREEN, Clear, Store), (DEPTH_STENCIL, Clear, Drop)]).with(|it| {
            it.attachments[1].stencil_operations = Some(Operations { load: Load, store: Drop });
            it.subpasses[0].depth_stencil.as_mut().unwrap().tests_stencil = tests_stencil;
        })
    };
    assert_finds(&steady([main(false)]), &[]);
    assert_finds(&steady([main(true)]), &["hazard undefined-read main/depth and stencil 0"]);
}

#[test]
fn store_op_none_keeps_the_contents() {
    let tested = pass("tested", &[(B, Clear, Store), (DEPTH, Load, StoreOp::None)]).sampling(A);
    let work =
        [draw("depth", DEPTH), draw("ao", A).sampling(DEPTH), tested, draw("main", SCREEN).sampling(B).sampling(DEPTH)];
    assert_finds(&steady(work), &[]);
}
