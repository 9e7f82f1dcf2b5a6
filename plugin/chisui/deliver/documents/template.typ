// The calculation report.
#let rule = 0.4pt + luma(150)

#set document(title: data.title, date: none)
#set par(leading: 0.7em, spacing: 1.2em)
#set heading(numbering: "1.1")
#show heading: set text(weight: "regular")
#set table(stroke: rule, inset: (x: 3pt, y: 3.2pt))
#show heading.where(level: 1): it => block(width: 100%, above: 2.2em, below: 1.1em, sticky: true, stroke: (bottom: 0.8pt), inset: (bottom: 5pt), text(14pt, it))
#show heading.where(level: 2): it => block(above: 1.9em, below: 0.9em, sticky: true, text(11.5pt, it))
#show heading.where(level: 3): it => block(above: 1.6em, below: 0.9em, sticky: true, text(10pt, it))
#show math.equation: set text(size: 9.5pt)
#show math.equation.where(block: true): set align(left)

#let caption(word, number, title) = text(8.5pt, word + " " + str(number) + h(1em) + title)

#let grid-of(item) = block(breakable: item.breakable, above: 1.3em, below: 1.3em, {
  set text(size: item.size * 1pt)
  set par(leading: 0.45em)
  set table.cell(breakable: item.tall)
  block(sticky: true, below: 0.6em, caption(data.words.table, item.number, item.title))
  table(
    columns: item.widths.map(width => width * 1mm),
    align: item.numeric.map(is-number => horizon + if is-number { right } else { left }),
    table.header(..item.header.map(cell => table.cell(fill: luma(235), align: center + horizon, cell))),
    ..item.cells.map(cell => if type(cell) == str { cell } else { text(fill: ink(cell.at(1)), cell.at(0)) }),
  )
  if item.note != "" { block(above: 0.6em, text(7.5pt, item.note)) }
})

// Only the program's own symbols and numbers are evaluated.
#let maths(source) = eval(source, mode: "math")
#let equation(source, unit, indent) = math.equation(block: true, {
  h(indent * 0.5em)
  maths(source).body
  if unit != "" { h(if unit == "°" { 0pt } else { 0.4em }); box(text(8.5pt, font: ((name: "DejaVu Sans", covers: regex("[²³¹⁰⁴-⁹⁻°×−]")), data.font), unit)) }
})

#let calculation(item) = block(breakable: item.lines.len() + item.legend.len() / 2 > 12, width: 100%, above: 1.4em, inset: (left: 7pt, y: 2pt), stroke: (left: 1pt + ink(item.ink)), {
  set text(size: 8.5pt)
  set par(leading: 0.5em)
  block(sticky: true, below: 0.9em, text(9pt, item.title) + h(1fr) + text(7.5pt, fill: luma(70), item.clause))
  grid(
    columns: (data.label_width * 1mm, 1fr), column-gutter: 4pt, row-gutter: 6pt, align: horizon,
    ..item.lines.map(line => (text(7.5pt, line.at(0)), equation(..line.slice(1)))).flatten(),
  )
  if item.legend.len() > 0 {
    set text(size: 7.5pt)
    show math.equation: set text(size: 8.5pt)
    let lines = item.legend.map(known => (maths(known.at(0)), known.at(1), box(known.at(2))))
    let listed(lines) = grid(columns: 3, column-gutter: 6pt, row-gutter: 4.5pt, ..lines.flatten())
    let parts = lines.chunks(if lines.len() > 7 { calc.ceil(lines.len() / 2) } else { 7 })
    block(above: 1.2em, grid(columns: (10mm,) + (1fr,) * parts.len(), column-gutter: 7pt, data.words.at("where"), ..parts.map(listed)))
  }
  if item.verdict != "" { block(above: 1em, text(9pt, fill: ink(item.ink), maths(item.symbol) + " " + item.verdict)) }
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
#if data.contents {
  block(below: 1.2em, text(14pt, data.words.contents))
  layout(area => {
    let entries = { set text(size: 8.5pt); show outline.entry.where(level: 1): set block(above: 1.3em); outline(title: none, depth: 2) }
    let depth = measure(entries, width: area.width * 0.48).height / 2 + 8mm
    block(height: if depth < area.height - 15mm { depth } else { auto }, columns(2, entries))
  })
  pagebreak()
}

#for item in data.items {
  if item.kind == "heading" {
    if item.new_page { pagebreak(weak: true) }
    heading(level: item.level, numbering: if item.numbered { "1.1" }, item.text)
  } else if item.kind == "text" {
    block(sticky: item.sticky, item.text)
  } else if item.kind == "table" {
    grid-of(item)
  } else if item.kind == "calculation" {
    calculation(item)
  } else if item.kind == "figure" {
    block(width: 100%, breakable: false, sticky: item.sticky, above: 1.5em, below: 1.5em, align(center, { sketch(item); v(-0.3em); caption(data.words.figure, item.number, item.caption) }))
  } else if item.kind == "sheet" {
    page(width: item.width * 1mm, height: item.height * 1mm, margin: 0pt, header: none, footer: none, {
      place(hide(heading(level: 1, numbering: none, item.caption)))
      place(top + left, sketch(item))
    })
  }
}
