// Files that come with the extension, and notebooks in the user's folders.

export async function shipped(name) {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) throw new Error(`${name} is missing. Install erpt-widgets again.`);
  return response.text();
}

export async function exists(documents, path) {
  try {
    await documents.services.contents.get(path, { content: false });
    return true;
  } catch (error) {
    if (error.response?.status === 404) return false;
    throw error; // a file that cannot be read must not be taken for a free name
  }
}

export function saveNotebook(documents, path, content) {
  return documents.services.contents.save(path, { type: "notebook", format: "json", content });
}
