use std::cell::Cell;

use super::*;

const ADD_INDEX: &str = "
    @group(0) @binding(0) var<storage, read_write> values: array<u32>;
    @compute @workgroup_size(1)
    fn main(thread: Thread) {
        let i = group_index(thread);
        if i < arrayLength(&values) { values[i] += i + 1u; }
    }";

#[test]
fn every_workgroup_of_a_large_dispatch_runs_once() {
    let Some(device) = for_test("a large dispatch") else { return };
    let (small, large) = (device.upload(&[7u32]).unwrap(), device.zeroed::<u32>(140_003).unwrap());
    let on_small = device.kernel(ADD_INDEX, "main", &[small.read_write()]).unwrap();
    let on_large = on_small.rebind(&[large.read_write()]).unwrap();
    let runs = [(&on_small, 0..1), (&on_large, 0..140_003), (&on_small, 0..0), (&on_small, 0..1)];
    let runs = runs.map(|(kernel, groups)| Command::Run(kernel, groups));
    assert_eq!(device.submit(&runs, &[small.whole(), large.span(4..6)]).unwrap().0, [9, 5, 6]);
    assert!(large.read().unwrap().into_iter().eq(1..=140_003));
    large.write(5, &[3]).unwrap();
    let cleared = device.submit(&[Command::Clear(large.span(6..7))], &[large.span(4..8)]);
    assert_eq!(cleared.unwrap().0, [5, 3, 0, 8]);
}

#[test]
fn a_batch_fills_each_submission_and_can_stop_after_any() {
    let Some(device) = for_test("a batch") else { return };
    let values = device.zeroed::<u32>(10).unwrap();
    let kernel = device.kernel(ADD_INDEX, "main", &[values.read_write()]).unwrap();
    let submissions = Cell::new(0);
    let run_twice = |allowance: u64, most_submissions: u32| {
        submissions.set(0);
        let must_stop = || submissions.replace(submissions.get() + 1) == most_submissions;
        let mut pace = Pace::fixed(allowance);
        let mut batch = Batch::new(&device, &mut pace, &must_stop);
        batch.clear(values.whole());
        (0..2).try_for_each(|_| batch.run(&kernel, 10, &|groups| 100 * u64::from(groups)))?;
        batch.read(&[values.whole()])
    };
    for (allowance, expected) in [(10_000, 1), (750, 3), (1, 21)] {
        assert!(run_twice(allowance, u32::MAX).unwrap().into_iter().eq((2..=20).step_by(2)));
        assert_eq!(submissions.get(), expected);
    }
    assert_eq!(run_twice(750, 1), Err(Error::Stopped));
    assert_eq!(values.read().unwrap(), [1, 2, 3, 4, 5, 6, 7, 0, 0, 0]);
}

#[test]
fn arrays_larger_than_one_transfer_arrive_whole() {
    let Some(device) = for_test("a large transfer") else { return };
    let values: Vec<u32> = (0..submission::TRANSFER_BYTES as u32 / 4 + 1000).collect();
    assert!(device.upload(&values).unwrap().read().unwrap() == values);
    let zeros = device.zeroed::<u32>(values.len()).unwrap().read().unwrap();
    assert!(zeros == vec![0; values.len()]);
}

#[test]
fn refusals_are_errors_and_leave_the_device_usable() {
    let Some(device) = for_test("refusals") else { return };
    assert!(matches!(device.zeroed::<u32>(usize::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(device.kernel("fn main( {", "main", &[]), Err(Error::Failed(_))));
    let buffer = device.upload(&[1u32, 2]).unwrap();
    assert!(matches!(buffer.write(2, &[3]), Err(Error::Failed(_))));
    assert!(matches!(buffer.read_range(1..3), Err(Error::Failed(_))));
    assert_eq!(buffer.read().unwrap(), [1, 2]);
    assert_eq!(device.upload::<u32>(&[]).unwrap().read().unwrap(), []);
}

#[test]
fn a_lost_device_is_an_error() {
    let Some(_) = for_test("a lost device") else { return };
    for may_unwind in [true, false] {
        let device = Device::open(Choice::Any).unwrap();
        device.take_turn().may_unwind = may_unwind;
        let buffer = device.upload(&[1u32]).unwrap();
        let kernel = device.kernel(ADD_INDEX, "main", &[buffer.read_write()]).unwrap();
        kernel.run(1).unwrap();
        assert_eq!(buffer.read().unwrap(), [2]);
        device.raw.destroy();
        let (_, no_answer) = std::sync::mpsc::channel();
        assert!(matches!(device.wait(&device.take_turn(), &no_answer), Err(Error::Lost(_))));
        assert!(kernel.run(1).is_err() && buffer.read().is_err());
    }
}

#[test]
fn a_failed_allocation_is_named() {
    let error = wgpu::Error::OutOfMemory { source: Box::new(std::fmt::Error) };
    assert_eq!(Error::from_wgpu(error), Error::OutOfMemory);
}

#[test]
fn hardware_is_never_a_software_adapter() {
    let Some(best) = for_test("the choice of adapter") else { return };
    match Device::open(Choice::Hardware) {
        Ok(device) => assert_ne!(device.adapter().kind, AdapterKind::Software),
        Err(_) => assert_eq!(best.adapter().kind, AdapterKind::Software),
    }
}
