// What template.typ and pictures.typ begin with. Users' text arrives as JSON strings, and is never read as markup.
#let data = json(bytes(sys.inputs.data))
#let ink(name) = rgb(name)

// The Japanese font has Greek letters and signs only at full width, which pulls formulas apart.
#set text(font: ((name: "DejaVu Sans", covers: regex("[\\p{Greek}′²³¹⁰⁴-⁹⁻°×−√]")), data.font), size: 9pt, lang: data.lang, hyphenate: false)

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

