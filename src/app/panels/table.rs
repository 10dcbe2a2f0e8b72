//! The sortable table of candidates, and the filters that thin it out.

use std::sync::Arc;

use egui::{Align, Button, ComboBox, Label, Layout, RichText, Role, ScrollArea, Sense, Sides, Ui, Vec2, WidgetInfo};
use egui_extras::{Column as TableColumn, TableBuilder, TableRow};
use lucide_icons::Icon;

use crate::app::command::{Actions, Command};
use crate::app::session::Session;
use crate::app::theme::{colour, palette, section, weak};
use crate::app::view::{Sort, View};
use crate::model::Instance;
use crate::scene::{Colour, Filter, piece_label};
use crate::text::{counted, grouped};
use crate::trace::{Better, Column, Decision, Format, Move};

const ROW_HEIGHT: f32 = 20.0;
const TEXT_SIZE: f32 = 12.0;

pub(super) fn show(ui: &mut Ui, session: &Session, view: &mut View, actions: &mut Actions) {
    ui.add_space(6.0);
    let decision = Arc::clone(&view.decision);
    let count = match view.rows.len() {
        shown if shown == decision.total => counted(shown, "candidate"),
        shown => format!("{} of {}", grouped(shown), counted(decision.total, "candidate")),
    };
    Sides::new().show(
        ui,
        |ui| ui.label(section(&count)),
        |ui| {
            label_filter(ui, &decision, &mut view.filter);
            if view.filter != Filter::default() {
                actions.button(ui, Command::ClearSelection);
            } else if session.survey_progress().is_some() {
                ui.spinner().accessible_name("Listing all candidates");
            } else if session.can_list_more() && !session.playback.is_moving() {
                actions.button(ui, Command::ListAll);
            }
        },
    );
    if view.rows.is_empty() {
        ui.label(weak("No listed candidate passes the filter. Of equal pieces, only the first has candidates."));
    } else {
        ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| table(ui, &decision, view));
    }
}

/// Filters by the last column of labels, which tells the candidates' types apart.
fn label_filter(ui: &mut Ui, decision: &Decision, filter: &mut Filter) {
    let mut columns = decision.scheme.columns.iter().enumerate().rev();
    let Some((index, column, labels)) = columns.find_map(|(index, column)| match &column.format {
        Format::Labels(labels) => Some((index, column, labels)),
        _ => None,
    }) else {
        return;
    };
    let any = format!("any {}", column.name);
    let shown = filter.label.map_or(any.clone(), |(_, label)| column.show(label));
    let picker = ComboBox::from_id_salt("label filter").selected_text(shown).show_ui(ui, |ui| {
        ui.selectable_value(&mut filter.label, None, any);
        for (value, label) in labels.iter().enumerate() {
            ui.selectable_value(&mut filter.label, Some((index, value as f64)), label);
        }
    });
    picker.response.accessible_name(format!("Filter by {}", column.name));
}

fn table(ui: &mut Ui, decision: &Decision, view: &mut View) {
    // The piece comes first, whichever rule it serves.
    let mut order: Vec<_> = decision.scheme.columns.iter().enumerate().collect();
    order.sort_by_key(|(_, column)| column.format != Format::Piece);
    ui.spacing_mut().item_spacing = Vec2::new(4.0, 0.0);
    ui.spacing_mut().button_padding = Vec2::ZERO;
    let mut widths = vec![22.0 + 7.5 * decision.total.to_string().len() as f32];
    widths.extend(order.iter().map(|&(index, _)| column_width(ui, decision, index)));
    // A last column that decides nothing gives way sooner than be cut off.
    let needed = widths.iter().map(|width| width + ui.spacing().item_spacing.x).sum::<f32>();
    if needed > ui.available_width() && order.pop_if(|(_, column)| column.rule.is_none()).is_some() {
        widths.pop();
    }
    let mut builder = TableBuilder::new(ui).id_salt(order.len()).striped(true).sense(Sense::click()).auto_shrink(false);
    builder =
        builder.min_scrolled_height(0.0).cell_layout(Layout::left_to_right(Align::Center)).animate_scrolling(false);
    for width in widths {
        builder = builder.column(TableColumn::exact(width).clip(true));
    }
    if std::mem::take(&mut view.reveals_selection)
        && let Some(row) = view.rows.iter().position(|&rank| Some(rank) == view.selected)
    {
        builder = builder.scroll_to_row(row, None);
    }
    let table = builder.header(ROW_HEIGHT + 2.0, |mut row| {
        row.col(|ui| heading(ui, None, &mut view.sort));
        for &column in &order {
            row.col(|ui| heading(ui, Some(column), &mut view.sort));
        }
    });
    table.body(|body| body.rows(ROW_HEIGHT, view.rows.len(), |row| candidate_row(row, decision, &order, view)));
}

/// Wide enough for the heading and for the values of the best candidates.
fn column_width(ui: &Ui, decision: &Decision, index: usize) -> f32 {
    let column = &decision.scheme.columns[index];
    let width = |text: String| {
        ui.painter().layout_no_wrap(text, egui::FontId::proportional(TEXT_SIZE), egui::Color32::WHITE).size().x
    };
    let values = match &column.format {
        Format::Piece => 56.0,
        Format::Labels(labels) => labels.iter().cloned().map(width).fold(0.0, f32::max),
        Format::Percent => width("88.88 %".into()),
        _ => decision
            .candidates
            .iter()
            .take(32)
            .map(|candidate| width(column.show(candidate.values[index])))
            .fold(20.0, f32::max),
    };
    (values + 5.0).max(width(column.heading.clone()) + 12.0)
}

/// A click sorts best first, and another turns the order round.
fn heading(ui: &mut Ui, column: Option<(usize, &Column)>, sort: &mut Sort) {
    let index = column.map(|(index, _)| index);
    let (title, name, help) = column.map_or(("#", "rank", "The order of the solver's rules."), |(_, column)| {
        (column.heading.as_str(), column.name.as_str(), column.help.as_str())
    });
    let arrow = (sort.column == index).then_some(if sort.descending { Icon::ChevronDown } else { Icon::ChevronUp });
    let text: String = title.chars().chain(arrow.map(char::from)).collect();
    let button = ui.add(Button::new(section(&text)).frame(false)).accessible_name(format!("Sort by {name}"));
    if button.on_hover_text(help).clicked() {
        let best_first = column.is_some_and(|(_, column)| column.rule.is_some() && column.better() == Better::Higher);
        *sort = Sort { column: index, descending: if arrow.is_some() { !sort.descending } else { best_first } };
    }
}

fn candidate_row(mut row: TableRow<'_, '_>, decision: &Decision, order: &[(usize, &Column)], view: &mut View) {
    let rank = view.rows[row.index()];
    let candidate = &decision.candidates[rank];
    let lost_on = decision.scheme.deciding_column(candidate, &decision.candidates[0]);
    row.set_selected(view.selected == Some(rank));
    row.set_hovered(view.hover.rank == Some(rank));
    row.col(|ui| {
        swatch(ui, view.shortlist.colours[rank]);
        ui.label(weak((rank + 1).to_string()));
    });
    for &(index, column) in order {
        let (value, instance) = (candidate.values[index], &view.layout.instance);
        let is_piece = column.format == Format::Piece && (value as usize) < instance.pieces().len();
        let text = RichText::new(if is_piece { piece_label(instance, value as usize) } else { column.show(value) })
            .size(TEXT_SIZE);
        row.col(|ui| {
            let text = if lost_on == Some(index) { text.color(colour(palette(ui).dead_space)) } else { text };
            ui.add(Label::new(text).truncate());
        });
    }
    let response = row.response();
    response.widget_info(|| {
        WidgetInfo::selected(Role::Row, true, view.selected == Some(rank), format!("Candidate {}", rank + 1))
    });
    if response.contains_pointer() {
        view.next_hover.rank = Some(rank);
    }
    if response.clicked() {
        view.selected = Some(rank).filter(|_| view.selected != Some(rank));
    }
}

pub(super) fn swatch(ui: &mut Ui, fill: Colour) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(11.0), Sense::hover());
    ui.painter().rect_filled(rect, 3.0, colour(fill));
}

pub(super) fn describe_move(action: &Move, instance: &Instance) -> String {
    match action.placed() {
        [placement] => format!("{} at {}", piece_label(instance, placement.piece), placement.bounds(instance).min),
        several => format!("A move of {}", counted(several.len(), "piece")),
    }
}
