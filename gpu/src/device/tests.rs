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
    device.run(&[(&on_small, 1), (&on_large, 140_003), (&on_small, 0), (&on_small, 1)]).unwrap();
    assert_eq!(small.read().unwrap(), [9]);
    assert!(large.read().unwrap().into_iter().eq(1..=140_003));
    large.clear().unwrap();
    large.write(5, &[3]).unwrap();
    assert_eq!(large.read_range(4..7).unwrap(), [0, 3, 0]);
}

#[test]
fn resumed_work_passes_the_loop_limit() {
    const COUNT_DOWN: &str = "
        @group(0) @binding(0) var<uniform> budget: vec4<u32>;
        @group(0) @binding(1) var<storage, read_write> state: vec2<u32>;
        @group(0) @binding(2) var<storage, read_write> unfinished: atomic<u32>;
        @compute @workgroup_size(1)
        fn main() {
            for (var i = 0u; i < budget.x && state.x > 0u; i++) {
                state = vec2(state.x - 1u, state.y + state.x);
            }
            if state.x > 0u { atomicAdd(&unfinished, 1u); }
        }";
    let Some(device) = for_test("resumed work") else { return };
    let budget = device.upload(&[[20_000u32; 4]]).unwrap();
    let (state, left) = (device.upload(&[90_000u32, 0]).unwrap(), device.zeroed(1).unwrap());
    let bindings = [budget.uniform(), state.read_write(), left.read_write()];
    let kernel = device.kernel(COUNT_DOWN, "main", &bindings).unwrap();
    assert!(!kernel.resume(1, &left, |_| false).unwrap());
    assert_eq!(state.read().unwrap()[0], 70_000);
    assert!(kernel.resume(1, &left, |_| true).unwrap());
    assert_eq!(state.read().unwrap(), [0, 45_000 * 90_001]);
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
    let device = Device::open(Choice::Any).unwrap();
    let buffer = device.upload(&[1u32]).unwrap();
    let kernel = device.kernel(ADD_INDEX, "main", &[buffer.read_write()]).unwrap();
    device.raw.destroy();
    assert!(matches!(device.wait(), Err(Error::Lost(_))));
    assert!(matches!(kernel.run(1), Err(Error::Lost(_))));
    assert!(matches!(buffer.read(), Err(Error::Lost(_))));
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
