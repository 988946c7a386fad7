"""What the fund tells its members in writing: the data, the PDFs and their archive.

| Need                                          | Call                                           |
|-----------------------------------------------|------------------------------------------------|
| One person's statement, of any `Kind`         | `issuing.issue(person, order, actor)`          |
| Everyone's, as a run                          | `vorsorge.tasks.kinds.statements.plan`         |
| A member's documents, with `superseded`       | `archive.documents(person)`                    |
| A document's PDF, name, title and data        | `archive.pdf`, `Document.file_name`, `.title`, |
|                                               | `.statement`                                   |
| A day's statement data, with nothing archived | `issuing.preview(person, on)`                  |
| The Swiss Common API's JSON                   | `sfti.of_document(document)`                   |

Issuing returns a `models.Document`: the archived one, unless a figure has changed. Nothing here
asks who may see whom.
"""
