//! An X server of a test's own, and the things that a window manager or file manager would do on it.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use image::RgbaImage;
use x11rb::{
    CURRENT_TIME,
    connection::Connection,
    protocol::{Event, xproto::*},
    rust_connection::RustConnection,
    wrapper::ConnectionExt as _,
};

use crate::support::stdout_of;

/// Only a failure waits this long.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// Tries until there is an answer.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = attempt() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

pub struct Display {
    pub name: String,
    connection: RustConnection,
    root: Window,
    server: Child,
}

impl Display {
    pub fn start() -> Self {
        // The server takes a free number and prints it, and ends when its last client has gone.
        let mut server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 1280x900x24 -nolisten tcp -terminate".split(' '))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb starts: run tools/setup test");
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let name = format!(":{number}");
        let (connection, screen) = RustConnection::connect(Some(&name)).unwrap();
        let root = connection.setup().roots[screen].root;
        Self { name, connection, root, server }
    }

    /// Sends real key presses and pointer movements.
    pub fn xdotool(&self, arguments: &str) {
        stdout_of(Command::new("xdotool").args(arguments.split_whitespace()).env("DISPLAY", &self.name));
    }

    /// The one window that is showing.
    pub fn window(&self) -> Option<Window> {
        let is_shown = |window: &Window| {
            let attributes = self.connection.get_window_attributes(*window).unwrap().reply();
            attributes.is_ok_and(|attributes| attributes.map_state == MapState::VIEWABLE)
        };
        self.connection.query_tree(self.root).unwrap().reply().unwrap().children.into_iter().find(is_shown)
    }

    pub fn picture(&self, window: Window) -> Option<RgbaImage> {
        let GetGeometryReply { width, height, .. } = self.connection.get_geometry(window).ok()?.reply().ok()?;
        let image =
            self.connection.get_image(ImageFormat::Z_PIXMAP, window, 0, 0, width, height, !0).ok()?.reply().ok()?;
        let rgba = image.data.chunks(4).flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect();
        RgbaImage::from_raw(width.into(), height.into(), rgba)
    }

    /// Changes the scale of the desktop, which is 1 at 96.
    pub fn set_dpi(&self, dpi: u32) {
        let (name, text) = (AtomEnum::RESOURCE_MANAGER, format!("Xft.dpi:\t{dpi}\n"));
        self.connection
            .change_property8(PropMode::REPLACE, self.root, name, AtomEnum::STRING, text.as_bytes())
            .unwrap();
        self.connection.sync().unwrap();
    }

    /// Presses the close button.
    pub fn close(&self, window: Window) {
        self.send(window, "WM_PROTOCOLS", [self.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    }

    /// Drags a file onto a window by the XDND protocol.
    pub fn drop_file(&self, window: Window, path: &Path) {
        let x = &self.connection;
        let (source, uris) = (x.generate_id().unwrap(), self.atom("text/uri-list"));
        x.create_window(0, source, self.root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &Default::default()).unwrap();
        x.set_selection_owner(source, self.atom("XdndSelection"), CURRENT_TIME).unwrap();
        self.send(window, "XdndEnter", [source, 5 << 24, uris, 0, 0]);
        self.send(window, "XdndPosition", [source, 0, 0, CURRENT_TIME, self.atom("XdndActionCopy")]);
        let SelectionRequestEvent { time, requestor, selection, target, property, .. } =
            eventually("the window to ask for the file's name", || match x.poll_for_event().unwrap() {
                Some(Event::SelectionRequest(request)) => Some(request),
                _ => None,
            });
        let uri = format!("file://{}\r\n", path.display());
        x.change_property8(PropMode::REPLACE, requestor, property, uris, uri.as_bytes()).unwrap();
        let response_type = SELECTION_NOTIFY_EVENT;
        let answer = SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
        x.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
        self.send(window, "XdndDrop", [source, 0, CURRENT_TIME, 0, 0]);
    }

    fn send(&self, window: Window, kind: &str, data: [u32; 5]) {
        let message = ClientMessageEvent::new(32, window, self.atom(kind), data);
        self.connection.send_event(false, window, EventMask::NO_EVENT, message).unwrap();
        self.connection.sync().unwrap();
    }

    fn atom(&self, name: &str) -> Atom {
        self.connection.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        // Leaving lets the server remove its socket, which killing it would not.
        if let Ok(own) = self.connection.generate_id() {
            let made = self.connection.create_pixmap(1, own, self.root, 1, 1);
            _ = made.and_then(|_| self.connection.kill_client(own)).map(drop);
            _ = self.connection.flush();
        }
        _ = self.server.wait();
    }
}
