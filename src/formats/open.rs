//! Opens any file that packscope reads, telling its format by its content.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::decode::decode;
use super::error::{FileError, Flaw};
use super::foreign::{ReadOptions, Reader, check_count};
use super::instance::InstanceFile;
use super::json::{self, Header};
use super::layout::{LayoutFile, SavedLayout};
use super::run::RunFile;
use super::{instance, layout, run};
use crate::model::{Container, Fault, Instance, Layout, check_unplaced, limits};
use crate::trace::Run;

/// Nobody reads more than these.
const MOST_WARNINGS: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Document {
    Instance(Instance),
    Layout(SavedLayout),
    Run(Box<Run>),
}

impl Document {
    pub(crate) fn instance(&self) -> &Instance {
        match self {
            Self::Instance(instance) => instance,
            Self::Layout(saved) => &saved.layout.instance,
            Self::Run(run) => run.instance(),
        }
    }

    /// A layout, or the last one of a run.
    pub(crate) fn layout(&self) -> Option<&Layout> {
        match self {
            Self::Instance(_) => None,
            Self::Layout(saved) => Some(&saved.layout),
            Self::Run(run) => Some(run.timeline.last_layout()),
        }
    }

    /// A run, or a layout as one that adds its placements one by one.
    pub(crate) fn into_run(self) -> Option<Run> {
        match self {
            Self::Instance(_) => None,
            Self::Layout(saved) => Some(saved.into_run()),
            Self::Run(run) => Some(*run),
        }
    }

    /// What the checker finds wrong, in words. A run's faults name the step that brings them.
    pub(crate) fn faults(&self) -> Vec<String> {
        match self {
            Self::Instance(_) => Vec::new(),
            Self::Layout(saved) => saved.faults().iter().map(Fault::to_string).collect(),
            Self::Run(run) => {
                let in_steps = run.timeline.faults().into_iter().map(|(step, fault)| format!("step {step}: {fault}"));
                let at_end =
                    run.ending.iter().flat_map(|ending| check_unplaced(run.timeline.last_layout(), &ending.unplaced));
                in_steps.chain(at_end.map(|fault| format!("ending: {fault}"))).collect()
            }
        }
    }
}

/// The kinds of file that the window treats differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Own,
    /// It says all that an instance needs.
    Benchmark,
    Table,
    Drawing,
}

#[derive(Debug)]
pub(crate) struct Opened {
    pub document: Document,
    pub source: Source,
    /// What was guessed or left out.
    pub warnings: Vec<String>,
    /// How it was understood, such as its units.
    pub notes: Vec<String>,
}

/// With a `container`, the result is always an instance: the file's pieces in that container.
pub(crate) fn open(path: &Path, container: Option<&Container>) -> Result<Opened, FileError> {
    open_with(path, &ReadOptions { container: container.cloned(), ..ReadOptions::default() })
}

pub(crate) fn open_with(path: &Path, options: &ReadOptions) -> Result<Opened, FileError> {
    parse(&read(path).map_err(|flaw| flaw.in_file(path))?, path, options)
}

/// Like [`open_with`], for bytes that are already here. `path` names them.
pub(crate) fn parse(bytes: &[u8], path: &Path, options: &ReadOptions) -> Result<Opened, FileError> {
    let mut reader = Reader { path, options, source: Source::Own, warnings: Vec::new(), notes: Vec::new() };
    let read = decode(bytes, options.encoding, &mut reader.warnings).and_then(|text| recognise(&text, &mut reader));
    let Reader { mut warnings, notes, source, .. } = reader;
    if warnings.len() > MOST_WARNINGS {
        let rest = warnings.split_off(MOST_WARNINGS);
        warnings.push(format!("and {} more warnings", rest.len()));
    }
    match read {
        Ok(document) => Ok(Opened { document, source, warnings, notes }),
        // A wrong guess, or something that was skipped, may be the very cause.
        Err(flaw) => {
            Err(warnings.iter().take(3).fold(flaw, |flaw, warning| flaw.noting(warning)).in_file(path).of(source))
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, Flaw> {
    let too_large = || io::Error::other(format!("it is beyond the limit of {} megabytes", limits::FILE_BYTES >> 20));
    let bytes = File::open(path).and_then(|file| {
        if file.metadata()?.len() > limits::FILE_BYTES {
            return Err(too_large());
        }
        // A pipe has no length to ask for.
        let mut bytes = Vec::new();
        let length = file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
        if length as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
    });
    bytes.map_err(|error| Flaw::of_system("read", &error))
}

fn recognise(text: &str, reader: &mut Reader) -> Result<Document, Flaw> {
    if !text.trim_start().starts_with('{') {
        return reader.foreign_text(text);
    }
    let header: Header = json::parse(text)?;
    check_count(header.pieces.as_ref().map_or(0, Vec::len))?;
    match header.format.is_none().then(|| reader.foreign_json(text, &header)).flatten() {
        Some(foreign) => foreign,
        None => own(text, &header, &reader.name(), reader.options.container.as_ref()),
    }
}

fn own(text: &str, header: &Header, name: &str, container: Option<&Container>) -> Result<Document, Flaw> {
    let document = match header.format.as_deref() {
        Some(format) if format == instance::KIND.format => {
            instance::KIND.check(header)?;
            return json::parse::<InstanceFile>(text)?.convert(name, container).map(Document::Instance);
        }
        Some(format) if format == layout::KIND.format => {
            layout::KIND.check(header)?;
            Document::Layout(json::parse::<LayoutFile>(text)?.convert(name)?)
        }
        Some(format) if format == run::KIND.format => {
            run::KIND.check(header)?;
            Document::Run(Box::new(json::parse::<RunFile>(text)?.convert(name)?))
        }
        _ => {
            let [first, second, third] = [instance::KIND.format, layout::KIND.format, run::KIND.format];
            return Err(Flaw::new(format!(
                "the key \"format\" must be {first:?}, {second:?} or {third:?}, unless there are \"items\" as in jagua-rs"
            )));
        }
    };
    match container {
        Some(container) => {
            document.instance().with_container(container.clone()).map(Document::Instance).map_err(Flaw::new)
        }
        None => Ok(document),
    }
}
