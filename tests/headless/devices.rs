//! Listing, choosing and opening devices.

use std::fs;

use tilelight::{Error, ash::vk, headless::Gpu};

use crate::common::{self, Driver};

#[test]
fn every_driver_opens_and_closes_silently() {
    for driver in Driver::ALL {
        let gpu = common::gpu(driver);
        assert!(gpu.info().name.to_lowercase().contains(driver.name()), "{:?}", gpu.info());
        assert!(gpu.info().sample_counts.contains(&4));
        assert_eq!(gpu.info().lazy_memory, driver == Driver::Mock);
        assert_eq!(gpu.info().sample_counts.contains(&8), driver == Driver::Mock);
        common::assert_closes_silently(gpu);
    }
}

#[test]
fn devices_are_chosen_by_their_place_in_the_list_or_by_name() {
    let open = |wanted: &str| {
        let mut options = common::options(Driver::Mock);
        (options.device, options.validate) = (Some(wanted.into()), false);
        Gpu::open(&options).map(|gpu| gpu.info().name.clone())
    };
    common::set_up();
    let devices = Gpu::list().unwrap();
    assert_eq!(devices.iter().map(|device| device.kind == "cpu").collect::<Vec<_>>(), [false, true, true]);
    assert_eq!(open("2").unwrap(), devices[2].name);
    assert_eq!(open("SWIFTshader").unwrap(), devices[2].name);
    assert_eq!(open("lavapipe").unwrap(), devices[1].name);
    for wanted in ["3", "voodoo"] {
        let Err(Error::Unavailable(line)) = open(wanted) else { panic!("{wanted} was found") };
        assert!(line.contains(wanted) && line.contains("1: llvmpipe") && !line.contains('\n'), "{line}");
    }
}

#[test]
#[allow(unsafe_code)]
fn the_layer_reports_hazards_and_leaks_to_the_device_that_caused_them() {
    let (gpu, bystander) = (common::gpu(Driver::Lavapipe), common::gpu(Driver::Lavapipe));
    let (_, device) = common::functions(&gpu.host_device());
    // SAFETY: the handles are alive, and the commands, which lack a barrier on purpose, are never submitted.
    unsafe {
        let info = vk::BufferCreateInfo::default().size(64).usage(vk::BufferUsageFlags::TRANSFER_DST);
        let buffer = device.create_buffer(&info, None).unwrap();
        let size = device.get_buffer_memory_requirements(buffer).size;
        let memory = device.allocate_memory(&vk::MemoryAllocateInfo::default().allocation_size(size), None).unwrap();
        device.bind_buffer_memory(buffer, memory, 0).unwrap();
        let pool = device.create_command_pool(&Default::default(), None).unwrap();
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let commands = device.allocate_command_buffers(&info).unwrap()[0];
        device.begin_command_buffer(commands, &Default::default()).unwrap();
        device.cmd_fill_buffer(commands, buffer, 0, 64, 1);
        common::assert_silent(&gpu);
        device.cmd_fill_buffer(commands, buffer, 0, 64, 2);
        assert!(gpu.take_messages().concat().contains("WRITE-AFTER-WRITE"));
        device.destroy_command_pool(pool, None);
        device.free_memory(memory, None);
    }
    assert!(gpu.close().concat().contains("VkBuffer"));
    common::assert_closes_silently(bystander);
}

#[test]
fn a_damaged_or_stale_pipeline_cache_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("not yet made/pipelines.bin");
    let run = |driver| {
        let mut options = common::options(driver);
        options.pipeline_cache = Some(path.clone());
        common::assert_closes_silently(Gpu::open(&options).unwrap());
        fs::read(&path).unwrap()
    };
    let sound = run(Driver::Lavapipe);
    let stale = run(Driver::SwiftShader);
    assert_ne!(sound, stale);
    for damaged in [&stale, &sound[..sound.len() - 1], &[0xff; 4096], &[]] {
        fs::write(&path, damaged).unwrap();
        assert_eq!(run(Driver::Lavapipe), sound);
    }
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1, "a draft was left behind");
}

#[test]
fn a_pipeline_cache_that_cannot_be_written_does_no_harm() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("file"), "kept").unwrap();
    for path in [folder.path().to_owned(), folder.path().join("file/below")] {
        let mut options = common::options(Driver::Mock);
        options.pipeline_cache = Some(path);
        common::assert_closes_silently(Gpu::open(&options).unwrap());
    }
    assert_eq!(fs::read(folder.path().join("file")).unwrap(), b"kept");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
