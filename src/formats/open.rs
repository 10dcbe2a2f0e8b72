//! Opens any file that packscope reads, telling its format by its content.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::decode::decode;
use super::error::{FileError, Flaw};
use super::instance::InstanceFile;
use super::json::{self, Header};
use super::layout::{LayoutFile, SavedLayout};
use super::run::RunFile;
use super::{instance, jagua, layout, rectangle_text, run};
use crate::model::{Container, Fault, Instance, Layout, check_unplaced, limits};
use crate::trace::Run;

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

#[derive(Debug)]
pub(crate) struct Opened {
    pub document: Document,
    /// What was guessed or left out; each names the file.
    pub warnings: Vec<String>,
}

impl Opened {
    pub(crate) fn of(document: Document) -> Self {
        Self { document, warnings: Vec::new() }
    }
}

/// With a `container`, the result is always an instance: the file's pieces in that container.
pub(crate) fn open(path: &Path, container: Option<&Container>) -> Result<Opened, FileError> {
    parse(&read(path)?, path, container)
}

/// Like [`open`], for bytes that are already here. `path` names them.
pub(crate) fn parse(bytes: &[u8], path: &Path, container: Option<&Container>) -> Result<Opened, FileError> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut warnings = Vec::new();
    let document = decode(bytes, &mut warnings).and_then(|text| recognise(&text, &name, container, &mut warnings));
    // A wrong guess may be the very cause of a flaw.
    let document = document.map_err(|flaw| warnings.iter().fold(flaw, |flaw, warning| flaw.noting(warning)));
    let warnings = warnings.iter().map(|warning| format!("{}: {warning}", path.display())).collect();
    Ok(Opened { warnings, ..Opened::of(document.map_err(|flaw| flaw.in_file(path))?) })
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, FileError> {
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
    bytes.map_err(|error| Flaw::of_system("read", &error).in_file(path))
}

fn recognise(
    text: &str,
    name: &str,
    container: Option<&Container>,
    warnings: &mut Vec<String>,
) -> Result<Document, Flaw> {
    if !text.trim_start().starts_with('{') {
        return rectangle_text::parse(text, name, container).map(Document::Instance);
    }
    let header: Header = json::parse(text)?;
    let document = match header.format.as_deref() {
        Some(format) if format == instance::KIND.format => {
            instance::KIND.check(&header)?;
            return json::parse::<InstanceFile>(text)?.convert(name, container).map(Document::Instance);
        }
        Some(format) if format == layout::KIND.format => {
            layout::KIND.check(&header)?;
            Document::Layout(json::parse::<LayoutFile>(text)?.convert(name)?)
        }
        Some(format) if format == run::KIND.format => {
            run::KIND.check(&header)?;
            Document::Run(Box::new(json::parse::<RunFile>(text)?.convert(name)?))
        }
        None if header.items.is_some() => return jagua::parse(text, name, container, warnings).map(Document::Instance),
        _ => {
            let [first, second, third] = [instance::KIND.format, layout::KIND.format, run::KIND.format];
            return Err(Flaw::new(format!("the key \"format\" must be {first:?}, {second:?} or {third:?}")));
        }
    };
    match container {
        Some(container) => {
            document.instance().with_container(container.clone()).map(Document::Instance).map_err(Flaw::new)
        }
        None => Ok(document),
    }
}
