//! These values are a promise to users, like those of core.

use bluetile::sample::Method;
use bluetile::{Amount, Window};

use super::amounts::{methods, points};
use crate::common::Scratch;

fn fingerprint(points: &[[f64; 2]]) -> u64 {
    points.as_flattened().iter().fold(0, |sum, c| sum.wrapping_mul(1_000_003) ^ c.to_bits())
}

#[test]
fn every_method_keeps_its_points() {
    let window = Window::new([-3.0, 10.0], [4.0, 12.5]).unwrap();
    let fingerprint = |method, amount| fingerprint(&points(method, window, amount, (5 << 32) + 1));
    let [by_count, by_spacing] = [Amount::Count(1000), Amount::Spacing(0.13)]
        .map(|amount| methods().map(|method| fingerprint(method, amount)));
    let by_radius = [0.1, 0.2, 0.3, 0.4].map(|r| fingerprint(Method::default(), Amount::Radius(r)));
    let found = [&by_count[..], &by_spacing[..], &by_radius];
    let expected: [&[u64]; 3] = [
        &[
            0x71546f833006865b,
            0x6f436c9ede72546d,
            0x7a9c2c56917e3d58,
            0x212617ebef540000,
            0xff24784337bd2e34,
            0x0b016342bfbeedf9,
            0x530dece358380f9a,
        ],
        &[
            0xac88a23f74a7228f,
            0xe2b737c6c46c161c,
            0x7b922495d6b9701a,
            0x178f7813f49959d2,
            0xe00c70f67b52e2d6,
            0x96d8620dfbdf5a6d,
            0x3430444312098f25,
        ],
        &[0xcba33b9c6d0c4359, 0xce9b0472eb7291ce, 0x32f63a51fcc86a1a, 0x9c70c9b2de766552],
    ];
    assert_eq!(found, expected);
}

/// The larger sets are made in several blocks, whose shape fixes the order.
#[test]
fn every_profile_keeps_its_points_and_their_order() {
    let scratch = Scratch::new();
    for (flags, expected) in [
        ("-n 40000", 0xc077a9cd1753199e),
        ("--radius 0.018", 0x1486b9826a5bf5c9),
        ("--profile step -n 999", 0x39e5612c5d777fd7),
        ("--profile step --spacing 0.1", 0xc9263e72db40752c),
        ("--method art -n 40000", 0x2c4310bc972750bf),
        ("--method art --radius 0.015", 0x179623e836e3a602),
        ("--profile adaptive -n 40000", 0xbaec980aa1493577),
        ("--method aa -n 40000", 0x0e7372aea02c10ac),
        ("--method aa --radius 0.02", 0xb010600a188ad019),
        ("--profile green -n 999", 0xa99b2319bc419c16),
        ("--profile pink -n 999", 0xa57a779cd5834f44),
        ("--profile pink-large -n 70000", 0xc123ff38c8dd8b06),
        ("--method tiles -n 40000", 0x1826fb4933c3ea90),
        ("--method tiles --radius 0.02", 0xb27223e673e47429),
        ("--method tiles --tiling permutation --spacing 0.1", 0x938e915afd012254),
        ("--method tiles --tiling halton --spacing 0.1", 0x7934ab3cd8636f82),
        ("--method tiles --tiling compact --spacing 0.1", 0x76d630515a491834),
    ] {
        let points = scratch.points(&format!("sample --window -3,10,4,12.5 --seed 5 {flags}"));
        assert_eq!(fingerprint(&points), expected, "{flags}");
    }
}
