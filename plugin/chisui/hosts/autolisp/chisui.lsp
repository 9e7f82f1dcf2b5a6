;;; CHISUI: check this drawing with the job beside it, and bring the marks in.
;;; Chisui answers in a file of lists, one a line. They are read as data and never evaluated.
;;; No ActiveX is used, since AutoCAD LT cannot create its objects.

(defun chisui-unlock (name / layer flags)
  (setq layer (entget (tblobjname "LAYER" name))
        flags (assoc 70 layer))
  (entmod (subst (cons 70 (logand (cdr flags) (~ 4))) flags layer)))

(defun chisui-pattern ()
  "CHISUI-*,D-STR-CHISUI-*,D-BGD-CHISUI-*,D-DOC-CHISUI-*,D-TTL-CHISUI-*,D-DCR-CHISUI-*")

;;; Switched on and thawed, so that nothing that fails is hidden.
(defun chisui-show (name / layer flags colour)
  (setq layer (entget (tblobjname "LAYER" name))
        flags (assoc 70 layer)
        colour (assoc 62 layer)
        layer (subst (cons 70 (logand (cdr flags) (~ 1))) flags layer))
  (entmod (subst (cons 62 (abs (cdr colour))) colour layer)))

(defun chisui-erase (/ marks)
  (foreach layer (chisui-layers) (chisui-unlock layer))
  (if (setq marks (ssget "_X" (list (cons 8 (chisui-pattern)) '(410 . "Model"))))
    (repeat (sslength marks)
      (entdel (ssname marks 0))
      (ssdel (ssname marks 0) marks))))

(defun chisui-layers (/ entry names)
  (while (setq entry (tblnext "LAYER" (not entry)))
    (if (wcmatch (strcase (cdr (assoc 2 entry))) (chisui-pattern))
      (setq names (cons (cdr (assoc 2 entry)) names))))
  names)

(defun chisui-apply (record)
  (cond
    ((= (car record) "say") (princ (strcat "\n" (cadr record))))
    ((= (car record) "rest") (setq rest (strcat rest (cadr record))))
    ((= (car record) "fail") (alert (strcat (cadr record) rest)))
    ((= (car record) "erase") (chisui-erase))
    ((= (car record) "table")
     (if (not (tblsearch (cadr record) (caddr record))) (entmake (cadddr record))))
    ((and (= (car record) "show") (tblsearch "LAYER" (cadr record))) (chisui-show (cadr record)))
    ((= (car record) "make")
     (if (not (entmake (cadr record))) (setq lost T)))
    ((and (= (car record) "lost") lost) (alert (cadr record)))))

;;; True once the file or the reply is there. Esc ends the wait.
(defun chisui-wait (file seconds / turns)
  (setq turns (* 4 seconds))
  (while (and (not (findfile file)) (not (findfile reply)) (> turns 0))
    (command "_.DELAY" 250)
    (setq turns (1- turns)))
  (or (findfile file) (findfile reply)))

(defun chisui-restore ()
  (if stream (close stream))
  (if marked (vl-catch-all-apply 'command-s '("_.UNDO" "_End")))
  (foreach pair saved (setvar (car pair) (cdr pair)))
  (if request
    (foreach ending '("" ".dxf" ".started" ".reply") (vl-file-delete (strcat request ending))))
  (princ))

(defun c:CHISUI (/ *error* saved marked stream lost rest request reply line)
  (defun *error* (message) (chisui-restore) (princ (strcat "\n" message)) (princ))
  (setq saved (mapcar '(lambda (name) (cons name (getvar name))) '("CMDECHO" "FILEDIA"))
        request (vl-filename-mktemp "chisui" nil ".txt")
        reply (strcat request ".reply")
        rest "")
  (cond
    ((= (getvar "DWGTITLED") 0) (alert "@UNSAVED@"))
    (T
     (setvar "CMDECHO" 0)
     (setvar "FILEDIA" 0)
     (command "_.UNDO" "_Begin")
     (setq marked T)
     (command "_.DXFOUT" (strcat request ".dxf") "16")
     (setq stream (open request "w"))
     (write-line (strcat (getvar "DWGPREFIX") (getvar "DWGNAME")) stream)
     (write-line "standard-layers" stream)
     (setq stream (close stream))
     (princ "\n@WAITING@")
     (cond
       ((and (startapp (strcat "\"@PYTHON@\" @ARGUMENTS@ host autolisp \"" request "\" --lang @LANG@"))
             (chisui-wait (strcat request ".started") 120)
             (chisui-wait reply 28800)
             (setq stream (open reply "r")))
        (while (setq line (read-line stream)) (chisui-apply (read line)))
        (setq stream (close stream)))
       (T (alert "@NO_REPLY@")))
     (command "_.UNDO" "_End")
     (setq marked nil)))
  (chisui-restore))

(princ)
