//! MATPOWER cases in MAT-files, put together here byte by byte.

use heatwatt_formats::read_case;
use heatwatt_network::{Faults, Network};

fn element(kind: u32, content: &[u8]) -> Vec<u8> {
    let mut bytes = [&kind.to_le_bytes()[..], &(content.len() as u32).to_le_bytes(), content].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

fn array(name: &str, class: u8, shape: [usize; 2], content: &[u8]) -> Vec<u8> {
    let sizes = shape.map(|size| (size as i32).to_le_bytes()).concat();
    let head = [element(6, &[class, 0, 0, 0, 0, 0, 0, 0]), element(5, &sizes), element(1, name.as_bytes())];
    element(14, &[&head.concat(), content].concat())
}

fn matrix<const N: usize>(rows: &[[f64; N]]) -> Vec<u8> {
    let by_column = (0..N).flat_map(|column| rows.iter().flat_map(move |row| row[column].to_le_bytes()));
    array("", 6, [rows.len(), N], &element(9, &Vec::from_iter(by_column)))
}

fn two_buses() -> Vec<u8> {
    let fields = [
        ("version", array("", 4, [1, 1], &[4, 0, 2, 0, b'2', 0, 0, 0])),
        ("baseMVA", array("", 6, [1, 1], &element(2, &[100]))),
        ("bus", matrix(&[[1.0, 3.0, 0.0, 0.0, 0.0], [2.0, 1.0, 62.5, 0.0, 0.0]])),
        ("gen", matrix(&[[1.0, 0.0, 0.0, f64::INFINITY, f64::NAN, 1.0, 100.0, 1.0, 90.0, -1e-7]])),
        ("branch", matrix(&[[1.0, 2.0, 0.0, 0.2, 0.0, 70.0, 0.0, 0.0, 0.0, 0.0, 1.0, -9.0, 9.0]])),
        ("gencost", matrix(&[[2.0, 0.0, 0.0, 2.0, 31.0, 0.0]])),
        ("A", element(14, &[])),
    ];
    let names = String::from_iter(fields.iter().map(|field| format!("{:\0<8}", field.0)));
    let mut content = [element(5, &8_i32.to_le_bytes()), element(1, names.as_bytes())].concat();
    content.extend(fields.into_iter().flat_map(|field| field.1));
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(), array("mpc", 2, [1, 1], &content)]
        .concat()
}

fn read(bytes: &[u8]) -> Result<Network, Faults> {
    let dir = tempfile::tempdir().unwrap();
    std::fs::write(dir.path().join("grid.mat"), bytes).unwrap();
    read_case(dir.path().join("grid.mat"))
}

#[test]
fn a_struct_is_read_column_by_column() {
    let network = read(&two_buses()).unwrap();
    assert_eq!(network.buses()[1].load_mw, 62.5.into());
    assert_eq!((network.lines()[0].limit_mw, network.lines()[0].angle_min_deg), (Some(70.0), Some(-9.0)));
    let unit = &network.case().thermal[0];
    assert_eq!((&unit.p_min_mw, &unit.cost.p), (&(-1e-7).into(), &31.0.into()));
}

#[test]
fn a_cut_file_or_another_version_is_refused_with_the_remedy() {
    let (whole, mut hdf5) = (two_buses(), two_buses());
    hdf5[125] = 2;
    for bytes in (0..whole.len()).step_by(13).map(|length| &whole[..length]).chain([&hdf5[..]]) {
        assert!(read(bytes).unwrap_err().to_string().contains("savecase"), "{} bytes", bytes.len());
    }
}

#[test]
fn a_damaged_byte_gives_a_case_or_a_fault_that_names_the_file() {
    let whole = two_buses();
    for at in (128..whole.len()).step_by(3) {
        let mut bytes = whole.clone();
        bytes[at] ^= 0xa5;
        if let Err(faults) = read(&bytes) {
            assert!(faults.to_string().contains("grid.mat"), "byte {at}: {faults}");
        }
    }
}
