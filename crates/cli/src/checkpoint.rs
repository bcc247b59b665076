//! The finished windows of a rolling horizon, kept on disk so that a stopped run can go on.
//!
//! The file holds one JSON value a line: a [`Fingerprint`], then each window. It is only ever appended
//! to, so whenever the process dies, at most the last line is torn.

use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use heatwatt_network::case::Case;
use heatwatt_network::state::State;
use heatwatt_planner::Window;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::console;
use crate::destination::with_suffix;
use crate::failure::{Failure, Result};

/// Rises when the bounds of earlier builds are no longer to be trusted. The first release wrote none.
const PROOFS: u32 = 1;

/// All that decides the windows of a run.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fingerprint {
    heatwatt: String,
    case: u64,
    flags: String,
    #[serde(default)]
    proofs: u32,
    /// The state that `--from` gave, which is no part of the case's own data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    initial: Option<u64>,
}

fn hash(value: &impl Serialize) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(&serde_json::to_vec(value).expect("cases and states have only strings as keys"));
    hasher.finish()
}

impl Fingerprint {
    /// The case is hashed as read, so a change in any file that it names counts, and a comment does not.
    pub fn new(case: &Case, flags: String) -> Self {
        let initial = (case.initial != State::default()).then(|| hash(&case.initial));
        Self { heatwatt: env!("CARGO_PKG_VERSION").into(), case: hash(case), flags, proofs: PROOFS, initial }
    }

    fn difference(&self, stored: &Self) -> Option<String> {
        if self.heatwatt != stored.heatwatt {
            Some(format!("heatwatt {} wrote it", stored.heatwatt))
        } else if self.case != stored.case && self.proofs != stored.proofs {
            Some("another release of heatwatt wrote it, or the case has changed since".into())
        } else if self.case != stored.case {
            Some("the case has changed since it was written".into())
        } else if self.initial != stored.initial {
            let how = if stored.initial.is_some() {
                "with --from a plan in another state"
            } else {
                "without --from"
            };
            Some(format!("it was written {how}"))
        } else {
            (self.flags != stored.flags).then(|| format!("it was written with {}", stored.flags))
        }
    }
}

pub struct Checkpoint {
    path: PathBuf,
    earlier: Vec<Window>,
    log: Mutex<Log>,
}

struct Log {
    file: File,
    windows: usize,
    /// After a failed write no more is added, as a window is of no use without those before it.
    broken: bool,
}

impl Checkpoint {
    /// Starts an empty checkpoint. One that a stopped run left at `path` is moved aside.
    pub fn start(path: &Path, fingerprint: &Fingerprint) -> Result<Self> {
        let mut file = lock(path)?;
        if read_fingerprint(path, &mut BufReader::new(&file))?.is_some() {
            let aside = with_suffix(path, ".old");
            fs::rename(path, &aside).map_err(|source| Failure::write(&aside, source))?;
            let aside = aside.display();
            console::warn(format_args!(
                "starting afresh; --resume --checkpoint {aside} continues the stopped run"
            ));
            file = lock(path)?;
        }
        Self::begin(path, file, fingerprint)
    }

    /// Continues the checkpoint at `path`, or starts one if there is none.
    pub fn resume(path: &Path, fingerprint: &Fingerprint) -> Result<Self> {
        let mut file = lock(path)?;
        let mut reader = BufReader::new(&file);
        let Some(stored) = read_fingerprint(path, &mut reader)? else {
            console::warn(format_args!("{} holds nothing to resume; starting from period 1", path.display()));
            return Self::begin(path, file, fingerprint);
        };
        let refusal = |why: &str| {
            let problem = format!("cannot resume from {}: {why}", path.display());
            Failure::usage(problem, "go back to that, or leave out --resume to start afresh")
        };
        if let Some(difference) = fingerprint.difference(&stored) {
            return Err(refusal(&difference));
        }
        let (mut lines, end) = read_windows(&mut reader).map_err(|source| Failure::write(path, source))?;
        let drops_bounds = stored.proofs != PROOFS && drop_bounds(&mut lines);
        let earlier: Vec<Window> = serde_json::from_value(lines.into())
            .map_err(|_| refusal("another release of heatwatt wrote its windows"))?;
        if drops_bounds {
            console::warn(format_args!(
                "another release of heatwatt wrote {}, so the plan will have no bound; \
                 for one, leave out --resume",
                path.display()
            ));
        }
        cut(&mut file, end).map_err(|source| Failure::write(path, source))?;
        console::say(format_args!("resuming after {}", console::count(earlier.len(), "finished window")));
        Ok(Self::new(path, file, earlier))
    }

    fn begin(path: &Path, mut file: File, fingerprint: &Fingerprint) -> Result<Self> {
        let begun = cut(&mut file, 0).and_then(|()| write_line(&mut file, fingerprint));
        begun.map_err(|source| Failure::write(path, source))?;
        Ok(Self::new(path, file, Vec::new()))
    }

    fn new(path: &Path, file: File, earlier: Vec<Window>) -> Self {
        let log = Log { file, windows: earlier.len(), broken: false };
        Self { path: path.to_owned(), earlier, log: Mutex::new(log) }
    }

    /// The windows that earlier runs finished.
    pub fn earlier(&self) -> Vec<Window> {
        self.earlier.clone()
    }

    /// Adds a window. A full disk costs the checkpoint, not the solve.
    pub fn append(&self, window: &Window) {
        let mut log = self.log.lock().unwrap_or_else(PoisonError::into_inner);
        if log.broken {
            return;
        }
        match write_line(&mut log.file, window) {
            Ok(()) => log.windows += 1,
            Err(source) => {
                log.broken = true;
                console::warn(Failure::write(&self.path, source));
            }
        }
    }

    /// Leaves the file for `--resume`, if there is anything in it.
    pub fn keep(self) {
        let windows = self.log.lock().unwrap_or_else(PoisonError::into_inner).windows;
        if windows == 0 {
            return self.remove();
        }
        let (path, windows) = (self.path.display(), console::count(windows, "finished window"));
        console::say(format_args!("{path} keeps {windows}; add --resume to continue"));
    }

    pub fn remove(self) {
        if let Err(error) = fs::remove_file(&self.path) {
            console::warn(format_args!("cannot remove {}: {error}", self.path.display()));
        }
    }
}

/// Opens or creates the file for this process alone. The lock ends with the process, however that ends.
fn lock(path: &Path) -> Result<File> {
    let remedy = "name another file with --checkpoint";
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(Failure::usage(format!("the checkpoint {} is not a plain file", path.display()), remedy));
    }
    let opened = File::options().read(true).write(true).create(true).truncate(false).open(path);
    let file = opened.map_err(|error| {
        Failure::usage(format!("cannot open the checkpoint {}: {error}", path.display()), remedy)
    })?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            Err(Failure::usage(format!("another run is using the checkpoint {}", path.display()), remedy))
        }
        // Some network file systems have no locks.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(file),
    }
}

/// None for an empty file. Any other file without a fingerprint is not ours, and is left alone.
fn read_fingerprint(path: &Path, reader: &mut impl BufRead) -> Result<Option<Fingerprint>> {
    if reader.fill_buf().is_ok_and(<[u8]>::is_empty) {
        return Ok(None);
    }
    let fingerprint = read_line(reader).ok().flatten().ok_or_else(|| {
        let problem = format!("{} is not a heatwatt checkpoint", path.display());
        Failure::usage(problem, "remove it, or name another file with --checkpoint")
    })?;
    Ok(Some(fingerprint))
}

/// The windows before the first torn or damaged line, and the offset at which they end.
fn read_windows(reader: &mut (impl BufRead + Seek)) -> io::Result<(Vec<Value>, u64)> {
    let mut windows = Vec::new();
    loop {
        let end = reader.stream_position()?;
        match read_line(reader)? {
            Some(window @ Value::Object(_)) => windows.push(window),
            _ => return Ok((windows, end)),
        }
    }
}

/// Returns whether any window had one.
fn drop_bounds(windows: &mut [Value]) -> bool {
    windows.iter_mut().filter_map(|window| window["bound"].take().as_f64()).count() > 0
}

fn read_line<T: DeserializeOwned>(reader: &mut impl BufRead) -> io::Result<Option<T>> {
    let mut line = Vec::new();
    reader.read_until(b'\n', &mut line)?;
    Ok(line.strip_suffix(b"\n").and_then(|whole| serde_json::from_slice(whole).ok()))
}

fn write_line(file: &mut File, value: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    file.write_all(&line)
}

fn cut(file: &mut File, length: u64) -> io::Result<()> {
    file.set_len(length)?;
    file.seek(io::SeekFrom::End(0)).map(drop)
}
