"""What the editor does for each quick request of the page. Each takes what was asked, and returns plain data."""

import threading
import tomllib
from dataclasses import asdict
from typing import Any

from pipelines.case.files import named_files, read_bytes
from pipelines.editor import requests as asked
from pipelines.editor.analyses import Analyses
from pipelines.editor.document import Conflict, Document
from pipelines.editor.downloads import Copies
from pipelines.editor.drafts import DraftFile, remove_draft
from pipelines.editor.forms import case_form, tabs
from pipelines.editor.pasted import pasted_rows
from pipelines.editor.quantities import converted, in_other_units, unit_table
from pipelines.editor.review import fault, is_spatial, review
from pipelines.editor.starters import STARTERS, UNIT_SYSTEMS, started, starter_form
from pipelines.errors import CaseError
from pipelines.examples import example_files

Answer = dict[str, Any]
NOTHING = asked.Asked()


class Actions:
    def __init__(self, document: Document, copies: Copies) -> None:
        self.document, self.copies, self.analyses, self.lock = document, copies, Analyses(), threading.RLock()

    def setup(self, _: asked.Asked) -> Answer:
        plane, space = case_form(False), case_form(True)
        examples = {name: tomllib.loads(path.read_text("utf-8"))["title"] for name, path in example_files().items()}
        return {"plane": asdict(plane), "space": asdict(space), "tabs": tabs(plane), "examples": examples} | {
            "starters": list(STARTERS),
            "unitSystems": list(UNIT_SYSTEMS),
        }

    def status(self, _: asked.Asked = NOTHING) -> Answer:
        """`argument` brings its unsaved edits back, as the CASE of the command."""
        with self.lock:
            document = self.document
            document.renew_draft()
            return {
                "version": document.version,
                "name": document.name,
                "folder": str(document.folder),
                "home": str(document.home),
                "argument": document.argument,
                "hasFile": document.original.path is not None,
                "saved": document.is_saved,
                "edited": document.data != document.saved,
                "restored": document.restored,
                "changedOnDisk": document.has_changed_on_disk,
                "missing": document.is_missing,
                "draftFault": document.draft_fault,
                "stamp": document.stamp(document.data),
            }

    def state(self, _: asked.Asked = NOTHING) -> Answer:
        with self.lock:
            data, status = self.document.data, self.status()
        return {"status": status, "data": data, "review": review(self.document, data)}

    def edit(self, edit: asked.Edit) -> Answer:
        with self.lock:
            if edit.version != self.document.version:
                raise Conflict("window", "The case was changed in another window.")
            self.document.edit(edit.data)
        return self.state()

    def begin(self, begin: asked.Begin) -> Answer:
        with self.lock:
            self.document.begin(begin.data)
        return self.state()

    def example(self, example: asked.Example) -> Answer:
        if (path := example_files().get(example.name)) is None:
            raise CaseError(f"there is no example '{example.name}'")
        with self.lock:
            self.document.load(path.name, read_bytes(path), from_a_file=False)
        return self.state()

    def upload(self, upload: asked.Upload) -> Answer:
        with self.lock:
            self.document.load(upload.name, upload.content, from_a_file=True)
        return self.state()

    def reload(self, _: asked.Asked) -> Answer:
        with self.lock:
            self.document.reload()
        return self.state()

    def save(self, save: asked.Save) -> Answer:
        with self.lock:
            self.document.save(save.name, save.overwrite)
        return self.state()

    def drafts(self, _: asked.Asked = NOTHING) -> Answer:
        """The unsaved edits that other editors have left in the working folder."""
        with self.lock:
            found = self.document.other_drafts()
        return {"drafts": [{"id": each.path.name, "name": each.draft.name, "changed": each.changed} for each in found]}

    def open_draft(self, draft: asked.Identity) -> Answer:
        with self.lock:
            self.document.open_draft(self._draft(draft.id))
        return self.state()

    def discard_draft(self, draft: asked.Identity) -> Answer:
        with self.lock:
            remove_draft(self._draft(draft.id).path)
        return self.drafts()

    def _draft(self, name: str) -> DraftFile:
        for found in self.document.other_drafts():
            if found.path.name == name:
                return found
        raise CaseError("Those edits have been taken up, saved or discarded in another editor.")

    def publish(self, files: asked.Identity) -> Answer:
        """Puts a result's files in their folder under `results/` again, if the editor still has them."""
        if (copy := self.copies.find(files.id)) is not None:
            copy.publish()
        return {"published": copy is not None}

    def starter(self, chosen: asked.StarterValues) -> Answer:
        kind, units = STARTERS[chosen.kind], UNIT_SYSTEMS[chosen.units]
        form, values = starter_form(kind, units)
        if chosen.form is not None:
            values = in_other_units(chosen.form.values, form, UNIT_SYSTEMS[chosen.form.units], units)
        for typed in chosen.materials:
            values |= in_other_units(typed.values, form, UNIT_SYSTEMS[typed.units], units)
        answer = {"form": asdict(form), "values": values, "units": unit_table(units)}
        try:
            data = started(kind, values, units)
        except CaseError as error:
            return answer | {"fault": fault(str(error), "")}
        return answer | {"data": data, "review": review(self.document, data)}

    def convert(self, convert: asked.Convert) -> Answer:
        """The numbers in the `files` that the case names are not converted."""
        data = converted(convert.data, case_form(is_spatial(convert.data)), convert.units)
        return {"data": data, "files": named_files(data)}

    def paste(self, paste: asked.Paste) -> Answer:
        return {"rows": pasted_rows(paste.text, paste.columns, paste.first)}

    def steer(self, steer: asked.Steer) -> Answer:
        return self.analyses.steered(self.document, steer.data, steer.load_case, steer.move, steer.follow)
