use super::script::*;
use crate::description::TransferKind::{Blit, Copy, FlippingBlit, Resolve as Resolving};

fn clear(image: usize) -> Work {
    transfer(TransferKind::Clear, None, image, None)
}

fn over_screen() -> Work {
    pass("main", &[(SCREEN, Load, Store)])
}

#[test]
fn a_load_before_a_whole_clear_is_needless_and_no_hazard() {
    let cleared = || over_screen().with(|it| it.attachments[0].cleared_first = Some(Aspects::All));
    let audit = steady([discard(SCREEN, DiscardCause::Layout), cleared()]);
    assert_finds(&audit, &["waste needless-load main/screen 4000"]);
    assert_finds(&steady([over_screen()]), &[]);
    let sometimes = [cleared(), over_screen(), cleared()].map(|work| frame([work, present()]));
    assert_finds(&super::script::audit(sometimes), &[]);
}

#[test]
fn a_clear_command_before_a_load_is_waste() {
    assert_finds(&steady([clear(SCREEN), over_screen()]), &["waste separate-clear main/screen 8000"]);
}

#[test]
fn a_clear_command_is_needed_where_a_load_operation_would_do_less() {
    assert_finds(&steady([clear(SCREEN), over_screen().in_columns(0, 50)]), &[]);
    assert_finds(&steady([clear(SCREEN), transfer(Copy, Some(A), SCREEN, Some([4, 4, 1])), over_screen()]), &[]);
    assert_finds(&steady([clear(SCREEN), draw("peek", A).sampling(SCREEN), over_screen().sampling(A)]), &[]);
    let accumulating = frame([over_screen(), present()]);
    assert_finds(&audit([frame([clear(SCREEN), over_screen(), present()]), accumulating.clone()]), &[]);
    assert_finds(&audit([frame([clear(SCREEN)]), accumulating]), &[]);
}

#[test]
fn a_render_pass_that_only_clears_is_a_separate_clear() {
    let empty = || draw("clear", SCREEN).with(|it| it.subpasses[0].draws = Some(0));
    let around = |first: Work, between: Work| steady([first, between, over_screen().sampling(A)]);
    assert_finds(&around(empty(), draw("shadows", A)), &["waste separate-clear main/screen 8000"]);
    assert_finds(&steady([empty(), over_screen()]), &["waste mergeable clear/screen 8000"]);

    assert_finds(&around(draw("sky", SCREEN), draw("shadows", A)), &[]);
    assert_finds(&around(empty().with(|it| it.subpasses[0].has_clears = true), draw("shadows", A)), &[]);
    assert_finds(&around(empty().in_columns(0, 50), draw("shadows", A)), &[]);
    assert_finds(&around(empty(), draw("peek", A).sampling(SCREEN)), &[]);
}

#[test]
fn samples_stored_for_a_resolve_command_are_waste() {
    let audit = steady([draw("main", SAMPLES), transfer(Resolving, Some(SAMPLES), SCREEN, None)]);
    assert_finds(&audit, &["waste separate-resolve main/samples 32000"]);
}

#[test]
fn samples_with_another_use_must_be_stored() {
    let (main, resolve) = (|| draw("main", SAMPLES), |into| transfer(Resolving, Some(SAMPLES), into, None));
    assert_finds(&steady([main(), resolve(A), draw("edges", SCREEN).sampling(SAMPLES).sampling(A)]), &[]);
    assert_finds(&steady([main(), transfer(Resolving, Some(SAMPLES), SCREEN, Some([50, 10, 1]))]), &[]);
    assert_finds(&steady([main().sampling(SCREEN), resolve(SCREEN)]), &[]);
}

#[test]
fn a_picture_that_is_only_copied_could_be_drawn_in_place() {
    for kind in [Copy, Blit] {
        let audit = steady([draw("main", A), transfer(kind, Some(A), SCREEN, None)]);
        assert_finds(&audit, &["waste needless-copy main/a 8000"]);
    }
}

#[test]
fn a_copy_that_does_more_than_move_the_picture_is_needed() {
    let (main, copy) = (|| draw("main", A), |kind| transfer(kind, Some(A), SCREEN, None));
    assert_finds(&steady([main(), copy(FlippingBlit)]), &[]);
    assert_finds(&steady([main().sampling(SCREEN), copy(Copy)]), &[]);
    assert_finds(&steady([pass("main", &[(A, Load, Store)]), copy(Copy)]), &[]);
    assert_finds(
        &steady([main(), transfer(Copy, Some(A), B, None), draw("both", SCREEN).sampling(A).sampling(B)]),
        &[],
    );
    let changes: [fn(&mut ImageDescription); 3] = [
        |it| it.size[0] *= 2,
        |it| it.is_linear = true,
        |it| it.format = examples::image(ash::vk::Format::R8G8B8A8_SRGB, 1).format,
    ];
    for change in changes {
        assert_finds(&steady_with([main(), copy(Blit)], |it| change(&mut it.images[SCREEN])), &[]);
    }
}
