//! Devices that come and go on one thread while another draws.

use tilelight::headless::Gpu;

use crate::{
    common::{self, Driver},
    support::{
        Host,
        scenes::two_cards,
        spy::{self, Spy},
    },
};

/// The crash itself is too rare to wait for, so this looks for its cause.
#[test]
fn no_call_searches_the_loaders_lists_while_a_device_is_opened_or_closed() {
    let (mut host, scene, options) = (Host::new(Driver::Mock), two_cards(), common::options(Driver::Mock));
    let spy = Spy::attach(&mut host);
    // SAFETY: the spy passes every call on to the system's loader.
    let open = || unsafe { Gpu::open_through(spy::get_instance_proc_addr, &options) }.unwrap();
    std::thread::scope(|scope| {
        let opener = scope.spawn(|| (0..20).for_each(|_| drop(open())));
        while !opener.is_finished() {
            host.guest("").frame(&scene);
        }
    });
    let seen = spy.seen();
    assert!(seen.calls["vkSetDebugUtilsObjectNameEXT"] > 0 && !seen.labels.is_empty());
    assert!(seen.raced.is_empty(), "{:?}", seen.raced);
}
