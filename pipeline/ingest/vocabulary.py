"""The words by which columns are recognised, in eleven languages."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

# A word ending in * matches any ending, and one starting with * any beginning. East Asian words
# match anywhere. Accents and letter case do not count.
_TIME = (
    "time timestamp* elapsed zeit *laufzeit uhrzeit temps tiempo tempo czas godzina saat zaman "
    "sure 時間 时间 время"
)
_STRESS = "stress* *spannung contrainte naprezenie gerilme* 応力 应力"
_WORDS = {
    "load": "load* *force* *kraft* last belastung charge effort carga fuerza carico forza forca "
    "obciazenie sila yuk kuvvet* *moment* torque couple 荷重 試験力 荷载 载荷 负荷 力 "
    "モーメント 弯矩 彎矩 нагрузка сила усилие",
    "gauge": "lvdt* extensomet* estensimet* ekstensomet* clip dial transducer* *aufnehmer "
    "potentiomet* pot gauge* gage* capteur 伸び計 変位計 引伸计 位移计",
    "crosshead": "crosshead* traverse* traversa* stroke* actuator* piston* ram maschine machine "
    "kolben* cruceta trawersa ストローク 横梁 行程",
    "deformation": "disp* extension* elongation* deflection* deform* travel slip opening position* "
    "*weg *verschiebung *verformung durchbiegung *verlangerung deplacement* allongement* course "
    "fleche desplazamiento* alargamiento* spostamento* allungamento* corsa deslocamento* "
    "alongamento* estensione extensao przemieszczenie wydluzenie ugiecie droga uzama deplasman* "
    "degistirme yerdegistirme sehim rotation* rotacion rotazione rotacao giro *drehung *winkel "
    "obrot donme theta 変位 変形 伸び たわみ 回転 位移 变形 挠度 转角 перемещение прогиб",
    "strain": "strain* *dehnung gerinim* odksztalcenie epsilon ひずみ 应变",
    "elongation": "elongation* extension* extensomet* allongement* alargamiento* allungamento* "
    "alongamento* deformation deformacion deformazione deformacao 伸び",
    "stress": _STRESS,
    "not_axial": "true transverse lateral width plastic wahre quer*",
    "torque": "torque torsion* drehmoment",
    "drift": "drift* idr deriva 層間変形角 位移角",
    "rotation": "rotation* rotacion rotazione rotacao giro *drehung *winkel obrot donme theta "
    "回転 转角",
    "moment": "*moment* torque couple モーメント 弯矩 彎矩",
    "time": _TIME,
    "unit": "unit units einheit* unite unites unidad* unita jednostk* birim* 単位 单位",
    "size": "dimension* size* geometr* width thickness diameter area section breite dicke "
    "durchmesser largeur epaisseur diametre",
    "other": f"{_TIME} {_STRESS} "
    "temp temperatur* setpoint* set command* cmd demand "
    "target soll* *sollwert consigne consigna zadana error rate speed velocity width thickness "
    "diameter breite dicke largeur epaisseur energy work stiffness 指令 温度",
    "width": "width breite probenbreite largeur ancho larghezza largura szerokosc 幅 宽度",
    "thickness": "thickness dicke probendicke epaisseur espesor spessore espessura grubosc "
    "厚さ 厚度",
    "diameter": "diameter durchmesser diametre diametro srednica 直径",
    "area": "area section querschnitt* flache seccion sezione przekroj 断面積 面积",
    "length": "length* lange messlange longueur longitud lunghezza comprimento dlugosc 長さ 长度",
    "distance": "arm lever spacing height span distance depth radius hebelarm abstand hohe",
    "original": "original initial cross sectional of",
    "date": "date datum prufdatum fecha tarih 日付 日期 дата",
    "operator": "operator* operateur operador operatore prufer bediener technician tester user "
    "試験者 оператор",
    "machine": "machine *maschine maquina macchina maszyna frame rig instrument equipment 試験機",
    "rate": "rate speed velocity *geschwindigkeit vitesse velocidad* velocita predkosc 速度",
    "raw": "raw roh* brut brute* bruto uncorrected unprocessed original logged 原始",
    "corrected": "corrected korrigiert* korr corrige* corregid* corrett* processed cleaned clean "
    "zeroed adjusted compensated edited filtered smoothed trimmed reduced 補正 修正",
    "readings": "data daten donnees datos dati readings values curve sheet",
    "summary": "max maximum maximal* min minimum fmax peak break ultimate yield mean average avg "
    "total sum std stdev median mittelwert moyenne summe 最大 平均",
    "stage": "peak break ultimate yield",
    "derived": "predict* theor* calculated model fit fitted increment* per raw uncorrected",
    "computed": "predict* theor* calculated model fit fitted backbone envelope bilinear eeep fe "
    "fea fem simulat* numerical analytical",
    "preferred": "total gesamt* sum measured corrected net connection joint",
    "test": "test versuch essai ensayo prova ensaio deney",
    "extreme": "max maximum maximal* minimum fmax peak break ultimate yield 最大",
    "mean": "mean average avg mittel* moyen* promedio 平均",
    "position": "top bottom left right front back rear upper lower north south east west near far "
    "oben unten links rechts vorne hinten haut bas gauche droite superior inferior izquierd* "
    "derech* superiore inferiore 上 下 左 右",
    "specimen": "specimen sample probe eprouvette probeta provino probka numune 試験体 试件",
}
_DIRECTIONS = {word: word for word in ("axial", "lateral", "x", "y", "z")}
_DIRECTIONS |= {"horizontal": "lateral", "vertical": "axial"}  # as of a wall or a column
_LETTERS = str.maketrans({"ı": "i", "ł": "l", "ß": "ss", "ø": "o"})


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Lower-case words without accents, split at underscores, digits and camelCase."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_LETTERS))
    plain = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain))


def _pattern(word: str) -> str:
    if not word.isascii():
        return word
    start, end = ("" if word[0] == "*" else r"\b"), ("" if word[-1] == "*" else r"\b")
    return start + word.strip("*") + end


@cache
def _matcher(topic: str) -> re.Pattern[str]:
    return re.compile("|".join(_pattern(word) for word in _WORDS[topic].split()))


def mentions(text: str, topic: str) -> bool:
    """Whether a text holds any word of a topic."""
    return _matcher(topic).search(fold(text)) is not None


def without(text: str, topic: str) -> str:
    """The folded words of a text, less those of a topic."""
    return " ".join(word for word in fold(text).split() if not mentions(word, topic))


def direction_in(name: str) -> str:
    """A channel's word for its direction, such as "lateral", or ""."""
    return next((_DIRECTIONS[word] for word in fold(name).split() if word in _DIRECTIONS), "")


def known_words(text: str) -> int:
    """How many words of `text` are in the vocabulary: the test of a guessed code page."""
    words = " ".join(dict.fromkeys(word for word in fold(text).split() if not word.isdigit()))
    return sum(len(_matcher(topic).findall(words)) for topic in _WORDS)


@dataclass(frozen=True)
class Vocabulary:
    """The built-in words, and a lab's own names, which outrank them."""

    load: tuple[str, ...] = ()
    deformation: tuple[str, ...] = ()

    def own_role(self, name: str) -> str | None:
        """The role of a name that holds one of the lab's own, or None."""
        for role, names in (("load", self.load), ("deformation", self.deformation)):
            if any(f" {fold(own)} " in f" {fold(name)} " for own in names):
                return role
        return None

    @lru_cache(maxsize=8192)  # noqa: B019 - a run has a handful of vocabularies
    def role(self, name: str) -> str | None:
        """One of "load", "deformation" and "other" (time, stress, a set-point), or None."""
        if own := self.own_role(name):
            return own
        if mentions(name, "other") or mentions(name, "extreme"):
            return "other"
        moves = mentions(name, "deformation") or mentions(name, "drift")
        if mentions(name, "load") and not moves:
            return "load"
        if moves or mentions(name, "gauge") or mentions(name, "crosshead"):
            return "deformation"
        return None
