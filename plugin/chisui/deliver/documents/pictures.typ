// Each picture on a page of its own. A sheet is halved, since Word shows it on A3.
#for item in data.items {
  let share = if item.kind == "sheet" { 0.5 } else { 1 }
  page(width: item.width * share * 1mm, height: item.height * share * 1mm, margin: 0pt, {
    place(top + left, scale(share * 100%, origin: top + left, sketch(item)))
  })
}
