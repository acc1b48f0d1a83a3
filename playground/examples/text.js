export function plural(count, noun) {
  return count + ' ' + noun + (count === 1 ? '' : 's');
}

export function slugify(title) {
  return title.toLowerCase().replaceAll(' ', '-');
}
