//! The thread that keeps the editor's findings up to date.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use lsp_types::notification::{LogTrace, PublishDiagnostics};
use lsp_types::{Diagnostic, LogTraceParams, PublishDiagnosticsParams};

use super::client::Client;
use super::document::Document;
use super::transport::notify;
use super::workspace::{FileGroup, Workspace};
use super::{findings, lock};
use crate::os::host;
use crate::source::sorting::sort_by_key;

/// A large file is analysed once its edits have stopped for this long. A small one is analysed at once.
const PAUSE: Duration = Duration::from_millis(200);

/// Holds only the newest state of the files, so edits cannot pile up behind a slow analysis.
#[derive(Default)]
pub struct Analyser {
    newest: Mutex<Option<Workspace>>,
    arrived: Condvar,
    published: Mutex<Published>,
    /// Where no thread can be started, as in a browser, `submit` does the work itself.
    has_thread: AtomicBool,
    /// Whether the editor wants to hear of each analysis.
    pub is_traced: AtomicBool,
}

/// What the editor has been told.
#[derive(Default)]
struct Published {
    groups: Vec<FileGroup>,
    findings: BTreeMap<PathBuf, (Arc<Document>, Vec<Diagnostic>)>,
}

impl Analyser {
    /// The thread is never joined: `exit` does not wait for an analysis.
    pub fn start() -> Arc<Analyser> {
        let analyser: Arc<Analyser> = Arc::default();
        let shared = analyser.clone();
        analyser.has_thread.store(host::in_background(move || shared.work()).is_ok(), Ordering::Relaxed);
        analyser
    }

    /// Replaces any workspace that is still waiting to be analysed.
    pub fn submit(&self, workspace: Workspace) {
        if !self.has_thread.load(Ordering::Relaxed) {
            return self.update(&workspace, &mut lock(&self.published));
        }
        *lock(&self.newest) = Some(workspace);
        self.arrived.notify_one();
    }

    fn work(&self) {
        loop {
            let waited = self.arrived.wait_while(lock(&self.newest), |newest| newest.is_none());
            let Ok(Some(workspace)) = waited.map(|mut newest| newest.take()) else { return };
            // A panic is printed on standard error. The thread goes on, since the next edit may not
            // cause one.
            _ = catch_unwind(AssertUnwindSafe(|| self.update(&workspace, &mut lock(&self.published))));
        }
    }

    fn update(&self, workspace: &Workspace, published: &mut Published) {
        let (fresh, mut stale): (Vec<FileGroup>, Vec<FileGroup>) = workspace
            .groups()
            .into_iter()
            .partition(|group| published.groups.iter().any(|known| known.is_same(group)));
        published.withdraw_all_but(fresh.iter().chain(&stale));
        published.groups = fresh;
        sort_by_key(&mut stale, |group| group.documents().any(|document| document.is_large()));
        for group in stale {
            let is_large_edit = group.documents().any(|document| document.is_large())
                && group.documents().any(|document| published.findings.contains_key(&document.path));
            if is_large_edit && self.more_comes_within(PAUSE) {
                return;
            }
            let found: Vec<Vec<Diagnostic>> = findings::of(&group);
            if self.is_traced.load(Ordering::Relaxed) {
                let message = format!("analysed {}", group.own.path.display());
                notify::<LogTrace>(LogTraceParams { message, verbose: None });
            }
            if !self.is_superseded(&group) {
                published.publish(&workspace.client, group, found);
            }
        }
    }

    fn more_comes_within(&self, pause: Duration) -> bool {
        self.has_thread.load(Ordering::Relaxed)
            && (self.arrived.wait_timeout_while(lock(&self.newest), pause, |newest| newest.is_none()))
                .is_ok_and(|(newest, _)| newest.is_some())
    }

    /// Whether one of the files has been edited or closed since its analysis began.
    fn is_superseded(&self, group: &FileGroup) -> bool {
        let is_in = |newest: &Workspace, document: &Arc<Document>| match newest.open.get(&document.path) {
            Some(open) => Arc::ptr_eq(open, document),
            None => document.version.is_none(),
        };
        lock(&self.newest)
            .as_ref()
            .is_some_and(|newest| !group.documents().all(|document| is_in(newest, document)))
    }
}

impl Published {
    /// Each new version of an open file gets its findings, and any other file only if they have changed.
    fn publish(&mut self, client: &Client, group: FileGroup, found: Vec<Vec<Diagnostic>>) {
        for (document, diagnostics) in group.documents().zip(found) {
            let old = self.findings.get(&document.path);
            let is_edited =
                document.version.is_some() && old.is_none_or(|(version, _)| !Arc::ptr_eq(version, document));
            if is_edited || old.map_or(&[][..], |(_, shown)| shown) != diagnostics {
                let shown: Vec<Diagnostic> =
                    diagnostics.iter().map(|finding| client.finding(finding.clone())).collect();
                send(document, shown, document.version);
            }
            self.findings.insert(document.path.clone(), (document.clone(), diagnostics));
        }
        self.groups.push(group);
    }

    /// Takes back the findings of the files that have been closed, and of their partners.
    fn withdraw_all_but<'a>(&mut self, groups: impl Iterator<Item = &'a FileGroup>) {
        let kept: Vec<&PathBuf> =
            groups.flat_map(FileGroup::documents).map(|document| &document.path).collect();
        for (_, (document, shown)) in self.findings.extract_if(.., |path, _| !kept.contains(&path)) {
            if document.version.is_some() || !shown.is_empty() {
                send(&document, Vec::new(), None);
            }
        }
    }
}

fn send(document: &Document, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
    notify::<PublishDiagnostics>(PublishDiagnosticsParams {
        uri: document.uri.clone(),
        diagnostics,
        version,
    });
}
