"""An invented law in Kinyarwanda, English and French. Model-written, and checked by no speaker."""

Row = tuple[str, ...]

TITLE = (
    "ITEGEKO N° 01/2030 RYO KU WA 15/01/2030 RIGENGA AMASOMERO RUSANGE",
    "LAW N° 01/2030 OF 15/01/2030 GOVERNING PUBLIC LIBRARIES",
    "LOI N° 01/2030 DU 15/01/2030 RÉGISSANT LES BIBLIOTHÈQUES PUBLIQUES",
)
CONTENTS = ("ISHAKIRO", "TABLE OF CONTENTS", "TABLE DES MATIÈRES")
PREAMBLE = (
    "Imaze kubona ko abaturage bose bakeneye ibitabo byo gusoma hafi y’aho batuye;",
    "Considering that all people need books to read near the place where they live;",
    "Considérant que tous les habitants ont besoin de livres à lire près de chez eux ;",
)
DATE = ("Kigali, ku wa 15/01/2030", "Kigali, on 15/01/2030", "Kigali, le 15/01/2030")

# Each article is its heading, then its paragraphs.
ARTICLES: tuple[tuple[Row, ...], ...] = (
    (
        (
            "Ingingo ya mbere: Intego y’amasomero",
            "Article One: Purpose of libraries",
            "Article premier : But des bibliothèques",
        ),
        (
            "Amasomero rusange afasha abana n’abantu bakuru kubona ibitabo n’ibinyamakuru. "
            "Umuntu wese ashobora kuyinjiramo atishyuye.",
            "Public libraries help children and adults to find books and newspapers. "
            "Any person may enter them without paying.",
            "Les bibliothèques publiques aident les enfants et les adultes à trouver des livres et "
            "des journaux. Toute personne peut y entrer sans payer.",
        ),
    ),
    (
        (
            "Ingingo ya 2: Inshingano z’isomero",
            "Article 2: Duties of a library",
            "Article 2 : Missions d’une bibliothèque",
        ),
        (
            "Buri somero rifite inshingano zikurikira:",
            "Each library has the following duties:",
            "Chaque bibliothèque a les missions suivantes :",
        ),
        (
            "1° kugura ibitabo bishya buri mwaka;",
            "1° to buy new books every year;",
            "1° acheter de nouveaux livres chaque année ;",
        ),
        (
            "2° gufasha abarimu n’abanyeshuri bo mu mashuri ari hafi yaryo;",
            "2° to help the teachers and students of the schools that are near it;",
            "2° aider les enseignants et les élèves des écoles qui sont proches d’elle ;",
        ),
        (
            "3° kubika neza inyandiko za kera.",
            "3° to keep old documents safe.",
            "3° bien conserver les documents anciens.",
        ),
    ),
    (
        (
            "Ingingo ya 3: Gutira ibitabo",
            "Article 3: Borrowing books",
            "Article 3 : Emprunt de livres",
        ),
        (
            "Umusomyi ashobora gutira ibitabo bitatu (3) icyarimwe. Agomba kubigarura mu isomero "
            "mu minsi makumyabiri (20) uhereye ku munsi yabitiriyeho.",
            "A reader may borrow three (3) books at a time. He or she must return them to the "
            "library within twenty (20) days from the day of borrowing.",
            "Un lecteur peut emprunter trois (3) livres à la fois. Il doit les rendre à la "
            "bibliothèque dans les vingt (20) jours à compter du jour de l’emprunt.",
        ),
        (
            "Iyo umusomyi ataye igitabo cyangwa acyangije, agura ikindi gisa na cyo cyangwa "
            "akishyura amafaranga angana n’agaciro kacyo.",
            "If a reader loses a book or damages it, he or she buys another one like it or pays "
            "an amount equal to its value.",
            "Si un lecteur perd un livre ou l’abîme, il en achète un autre semblable ou paie une "
            "somme égale à sa valeur.",
        ),
    ),
    (
        (
            "Ingingo ya 4: Amasaha yo gukora",
            "Article 4: Opening hours",
            "Article 4 : Heures d’ouverture",
        ),
        (
            "Isomero rifungura nibura amasaha umunani (8) ku munsi, iminsi itandatu (6) mu "
            "cyumweru.",
            "A library is open for at least eight (8) hours a day, on six (6) days of the week.",
            "Une bibliothèque est ouverte au moins huit (8) heures par jour, six (6) jours par "
            "semaine.",
        ),
        (
            "Umuyobozi w’isomero amanika ayo masaha ku muryango.",
            "The head of the library posts those hours on the door.",
            "Le responsable de la bibliothèque affiche ces heures sur la porte.",
        ),
    ),
    (
        (
            "Ingingo ya 5: Raporo ya buri mwaka",
            "Article 5: The yearly report",
            "Article 5 : Le rapport annuel",
        ),
        (
            "Buri mwaka, umuyobozi w’isomero yandika raporo igaragaza umubare w’abasomyi "
            "n’ibitabo batiye. Ayohereza ku karere mbere y’uko umwaka urangira.",
            "Every year, the head of the library writes a report that shows the number of readers "
            "and the books they borrowed. It is sent to the district before the year ends.",
            "Chaque année, le responsable de la bibliothèque rédige un rapport qui indique le "
            "nombre de lecteurs et les livres empruntés. Il l’envoie au district avant la fin de "
            "l’année.",
        ),
    ),
)
