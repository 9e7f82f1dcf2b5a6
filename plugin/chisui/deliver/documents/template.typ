// The calculation report. Everything arrives as JSON strings, which are never read as markup.
#let data = json(bytes(sys.inputs.data))
#let ink(name) = rgb(name)
#let rule = 0.4pt + luma(150)

#set document(title: data.title, date: none)
// The Japanese font has Greek letters and signs only at full width, which pulls formulas apart.
#set text(font: ((name: "DejaVu Sans", covers: regex("[\\p{Greek}′²³⁴°×−√]")), data.font), size: 9pt, lang: data.lang, hyphenate: false)
#set par(leading: 0.7em, spacing: 1.2em)
#set heading(numbering: "1.1")
#show heading: set text(weight: "regular")
#set table(stroke: rule, inset: (x: 3.5pt, y: 3.5pt))
#show heading.where(level: 1): it => block(width: 100%, above: 2em, below: 1.1em, stroke: (bottom: 0.8pt), inset: (bottom: 5pt), text(14pt, it))
#show heading.where(level: 2): it => block(above: 1.9em, below: 0.9em, text(11pt, it))

#let sketch(drawing) = box(width: drawing.width * 1mm, height: drawing.height * 1mm, {
  for path in drawing.paths {
    let points = path.points.map(p => (p.at(0) * 1mm, p.at(1) * 1mm))
    let stroke = (paint: ink(path.ink), thickness: path.weight * 1mm, join: "round", dash: if path.dashed { "densely-dashed" })
    place(top + left, curve(stroke: stroke, curve.move(points.first()), ..points.slice(1).map(curve.line)))
  }
  for label in drawing.texts {
    let words = text(label.size * 1mm, fill: ink(label.ink), top-edge: "baseline", label.text)
    let side = if label.align == 0 { left } else if label.align == 1 { right } else { center }
    place(top + left, dx: (label.x - label.align * 2000) * 1mm, dy: label.y * 1mm, box(width: 2000mm, align(side, words)))
  }
})

#let grid-of(item) = block(breakable: item.breakable, above: 1.3em, below: 1.3em, {
  set text(size: item.size * 1pt)
  set par(leading: 0.45em)
  if item.title != "" { block(sticky: true, below: 0.6em, text(8.5pt, item.title)) }
  table(
    columns: item.widths.map(width => width * 1mm),
    align: (x, y) => horizon + if y > 0 and item.numeric.at(x) { right } else { left },
    fill: (x, y) => if y == 0 { luma(235) },
    table.header(..item.header),
    ..item.rows.map(row => row.map(cell => table.cell(breakable: cell.at(0).len() > 600, text(fill: ink(cell.at(1)), cell.at(0))))).flatten(),
  )
})

#let working(item) = block(breakable: item.steps.len() > 14, width: 100%, inset: (left: 7pt, y: 2pt), stroke: (left: 1.5pt + ink(item.ink)), {
  set text(size: 8.5pt)
  set par(leading: 0.5em)
  if item.title != "" { block(sticky: true, below: 0.8em, item.title) }
  if item.steps.len() > 0 { grid(
    columns: (50mm, auto, 1fr), column-gutter: 4pt, row-gutter: 6pt,
    ..item.steps.map(step => (
      text(7.5pt, fill: luma(70), step.label), step.symbol, step.lines.map(line => "= " + line).join(linebreak()),
    )).flatten(),
  ) }
  if item.verdict != "" { block(above: 0.9em, text(9pt, fill: ink(item.verdict_ink), item.verdict)) }
  if item.remark != "" { block(above: 0.7em, text(7.5pt, item.remark)) }
})

#page(paper: "a4", margin: 25mm, align(center, {
  v(55mm)
  text(15pt, data.project)
  v(6mm)
  text(26pt, data.title)
  v(4mm)
  text(14pt, data.subtitle)
  v(16mm)
  box(stroke: 1pt + ink(data.ink), inset: 10pt, text(13pt, fill: ink(data.ink), data.verdict))
  v(3mm)
  block(width: 130mm, align(left, text(9pt, data.scope)))
  v(1fr)
  for line in data.imprint { par(text(12pt, line)) }
  v(15mm)
}))

#set page(paper: "a4", margin: (x: 20mm, y: 22mm), numbering: "1", header: text(7.5pt, fill: luma(90), data.running + h(1fr) + data.title))
#counter(page).update(1)
#if data.contents != "" {
  block(below: 1.2em, text(14pt, data.contents))
  layout(area => {
    let entries = { set text(size: 8.5pt); show outline.entry.where(level: 1): set block(above: 1.3em); outline(title: none, depth: 2) }
    let depth = measure(entries, width: area.width * 0.48).height / 2 + 8mm
    block(height: if depth < area.height - 15mm { depth } else { auto }, columns(2, entries))
  })
  pagebreak()
}

#let figures = 0
#for item in data.items {
  if item.kind == "heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, item.text)
  } else if item.kind == "text" {
    block(sticky: item.sticky, item.text)
  } else if item.kind == "table" {
    grid-of(item)
  } else if item.kind == "working" {
    working(item)
  } else if item.kind == "figure" {
    figures += 1
    let caption = data.figure + " " + str(figures) + h(1em) + item.caption
    block(width: 100%, breakable: false, above: 1.5em, below: 1.5em, align(center, { sketch(item); v(-0.3em); caption }))
  } else if item.kind == "sheet" {
    page(width: item.width * 1mm, height: item.height * 1mm, margin: 0pt, header: none, footer: none, {
      place(hide(heading(level: 1, item.caption)))
      place(top + left, sketch(item))
    })
  }
}
